// Helpers for every figure. Users' text only ever enters the page as text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = id => document.getElementById(id);
const INK = "#1b1f23", MUTED = "#555d66", FAINT = "#c9ced4", PLAIN = "#e2e5e9", CHOSEN = "#d55e00", HIGHLIGHT = "#f0e442";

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
const sheet = (width, height, ...children) => svg("svg",
  {viewBox: `0 0 ${width} ${height}`, width, height, "font-family": "Helvetica, Arial, sans-serif", "font-size": 12},
  svg("rect", {width, height, fill: "#fff"}), ...children);
const figure = (id, width, height, ...children) => byId(id).replaceChildren(sheet(width, height, ...children));

// figureWidth leaves room for a scroll bar.
const figureWidth = id => Math.max(280, Math.min(900, byId(id).offsetWidth - 18));

// A mark shows what is chosen, and is no part of a saved figure.
const newMark = () => svg("g", {class: "mark"});

const bytes = text => Uint8Array.from(atob(text || ""), c => c.charCodeAt(0));
const largest = values => values.reduce((a, b) => Math.max(a, b), 0);
const eValue = e => e >= 10 ? "≥ 10" : e >= 0.001 ? String(Number(e.toPrecision(2))) : e.toExponential(0);
const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;
const short = x => String(Number(x.toPrecision(3)));

// Light to dark through the viridis colours, which keep their order for colour-blind readers and in grey.
const RAMP = [[190, 224, 60], [68, 190, 112], [33, 145, 140], [53, 95, 141], [68, 1, 84]];
function ramp(share) {
  const at = Math.min(0.9999, Math.max(0, share || 0)) * (RAMP.length - 1), i = Math.floor(at);
  return `rgb(${RAMP[i].map((c, k) => Math.round(c + (RAMP[i + 1][k] - c) * (at - i)))})`;
}

// The ramp follows the square root, so that a few large values do not flatten the rest.
const shade = (value, most) => ramp(Math.sqrt(value / most));

const ruler = document.createElement("canvas").getContext("2d");
function textWidth(text, size) {
  ruler.font = `${size}px Helvetica, Arial, sans-serif`;
  return ruler.measureText(text).width;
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
