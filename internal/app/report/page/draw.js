// Helpers for every figure. Users' text only ever enters the page as text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = id => document.getElementById(id);
const INK = "#1b1f23", MUTED = "#555d66", FAINT = "#c9ced4", PLAIN = "#e2e5e9", CHOSEN = "#d55e00";

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) element.append(child);
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const label = (x, y, text, more) => svg("text", {x, y, fill: INK, ...more}, text);
const stroke = (d, color, width, more) => svg("path", {d, fill: "none", stroke: color, "stroke-width": width, ...more});

// A figure carries its styles as attributes, so that it stands alone when saved.
function figure(id, width, height, ...children) {
  const root = svg("svg", {viewBox: `0 0 ${width} ${height}`, width, height, "font-family": "Helvetica, Arial, sans-serif", "font-size": 12},
    svg("rect", {width, height, fill: "#fff"}), ...children);
  byId(id).replaceChildren(root);
  return root;
}

// The legend of a figure that scrolls stays in view above it, and joins it when saved.
const LEGEND_HEIGHT = 34;
const showLegend = (id, legend) => figure(`${id}-legend`, 680, LEGEND_HEIGHT, legend);

function figureText(id) {
  const copy = byId(id).firstChild.cloneNode(true), legend = byId(`${id}-legend`)?.firstChild.cloneNode(true);
  copy.removeAttribute("style");
  if (legend) {
    const {width, height} = copy.viewBox.baseVal;
    fill(copy, {viewBox: `0 ${-LEGEND_HEIGHT} ${width} ${height + LEGEND_HEIGHT}`, height: height + LEGEND_HEIGHT}, [fill(legend, {y: -LEGEND_HEIGHT}, [])]);
  }
  // XML cannot hold these characters, even escaped.
  return new XMLSerializer().serializeToString(copy).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, "\ufffd");
}

function saveFigure(id) {
  const url = URL.createObjectURL(new Blob([figureText(id)], {type: "image/svg+xml"}));
  html("a", {href: url, download: `${id}.svg`}).click();
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}

function setTable(id, header, rows) {
  byId(id).replaceChildren(html("thead", {}, html("tr", {}, header.map(cell => html("th", {scope: "col"}, cell)))),
    html("tbody", {}, rows.map(row => html("tr", {}, row.map(cell => html("td", {}, cell))))));
}

const bytes = text => Uint8Array.from(atob(text || ""), c => c.charCodeAt(0));
const largest = values => values.reduce((a, b) => Math.max(a, b), 0);
const eValue = e => e >= 10 ? "≥ 10" : e >= 0.001 ? String(Number(e.toPrecision(2))) : e.toExponential(0);
const short = x => String(Number(x.toPrecision(3)));

// Light to dark through the viridis colours, which keep their order for colour-blind readers and in grey.
const RAMP = [[190, 224, 60], [68, 190, 112], [33, 145, 140], [53, 95, 141], [68, 1, 84]];
function ramp(share) {
  const at = Math.min(0.9999, Math.max(0, share || 0)) * (RAMP.length - 1), i = Math.floor(at);
  return `rgb(${RAMP[i].map((c, k) => Math.round(c + (RAMP[i + 1][k] - c) * (at - i)))})`;
}

// The ramp follows the square root, so that a few large values do not flatten the rest.
const shade = (value, most) => ramp(Math.sqrt(value / most));
function rampLegend(title, most, middle = most / 4) {
  const steps = Array.from({length: 32}, (_, i) => svg("rect", {x: 10 + 5 * i, y: 6, width: 5.5, height: 10, fill: ramp(i / 31)}));
  const small = {"font-size": 11, fill: MUTED};
  return svg("g", {}, steps, label(10, 28, "0", small), label(90, 28, short(middle), {...small, "text-anchor": "middle"}),
    label(170, 28, short(most), {...small, "text-anchor": "end"}), label(180, 15, title));
}

const ruler = document.createElement("canvas").getContext("2d");
function textWidth(text, size) {
  ruler.font = `${size}px Helvetica, Arial, sans-serif`;
  return ruler.measureText(text).width;
}

// keyLegend lays out [text, colour, dash] entries in a row.
function keyLegend(entries) {
  let x = 10;
  return svg("g", {}, entries.flatMap(([text, color, dash]) => {
    const at = x;
    x += 36 + textWidth(text, 12);
    return [stroke(`M${at} 12h20`, color, 3, {"stroke-dasharray": dash || "none"}), label(at + 24, 16, text)];
  }));
}

function roundStep(span) {
  const power = 10 ** Math.floor(Math.log10(span));
  return power * [1, 2, 5, 10].find(m => m * power >= span * 0.999);
}

function reveal(box, element) {
  const inner = element.getBoundingClientRect(), outer = box.getBoundingClientRect();
  if (inner.top < outer.top + 20 || inner.bottom > outer.bottom - 20) box.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
  if (inner.left < outer.left || inner.right > outer.right) box.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
}
