// Shapes are plain objects, which the page turns into elements and a file into text. Lengths are pixels, 96 to the inch.
// Users' text is only ever a child of a shape, and so stays text.
const INK = "#1b1f23", MUTED = "#555d66", GREY = "#8b939c", FAINT = "#c9ced4", PLAIN = "#e2e5e9";
const BLUE = "#0072b2", CHOSEN = "#d55e00", RED = "#c1121f", HIGHLIGHT = "#f0e442";

const svg = (tag, attributes, ...children) => ({tag, attributes, children: children.flat(Infinity).filter(Boolean)});
const label = (x, y, text, more) => svg("text", {x, y, fill: INK, ...more}, text);
const stroke = (d, color, width, more) => svg("path", {d, fill: "none", stroke: color, "stroke-width": width, ...more});
const disc = ({x, y}, r, fill, more) => svg("circle", {cx: x, cy: y, r, fill, ...more});
const ROUND = {"stroke-linecap": "round", "stroke-linejoin": "round"};

const fine = x => Math.round(100 * x) / 100;
const xy = point => `${fine(point.x)} ${fine(point.y)}`;
const line = points => `M${points.map(xy).join("L")}`;

// An aid is for the pointer, or shows what is chosen. It is no part of a file.
const aid = shape => ({...shape, isAid: true});
const tooltip = text => aid(svg("title", {}, text));
const markLayer = name => aid(svg("g", {class: `mark ${name}`}));

// A sheet carries its styles as attributes, so that it stands alone.
const sheet = (width, height, ...children) => svg("svg", {
  width, height, viewBox: `0 0 ${fine(width)} ${fine(height)}`,
  "font-family": "Helvetica, Arial, sans-serif", "font-size": 12, "text-rendering": "geometricPrecision",
}, children);

const attributeText = value => typeof value === "number" ? String(fine(value)) : value;

// XML cannot hold the last of these characters, even escaped.
const escaped = text => text.replace(/[&<>"\x00-\x1f\ufffe\uffff]/g, c => ({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})[c] ?? "\ufffd");

function markup(shape) {
  if (typeof shape === "string") return escaped(shape);
  if (shape.isAid) return "";
  let text = `<${shape.tag}`;
  for (const name in shape.attributes) {
    if (!name.startsWith("data-")) text += ` ${name}="${attributeText(shape.attributes[name])}"`;
  }
  const inner = shape.children.map(markup).join("");
  return text + (inner ? `>${inner}</${shape.tag}>` : "/>") + (shape.tag === "tspan" ? "" : "\n");
}

// Light to dark through the viridis colours, which keep their order for colour-blind readers and in grey.
const RAMP = [[190, 224, 60], [68, 190, 112], [33, 145, 140], [53, 95, 141], [68, 1, 84]];
function ramp(share) {
  const at = clamp(share || 0, 0, 0.9999) * (RAMP.length - 1), i = Math.floor(at);
  return `rgb(${RAMP[i].map((c, k) => Math.round(c + (RAMP[i + 1][k] - c) * (at - i)))})`;
}

// The ramp follows the square root, so that a few large values do not flatten the rest.
const shade = (value, most) => ramp(Math.sqrt(value / most));
