// Helpers for every page. Users' text only ever enters it as text nodes.
const byId = id => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, attributeText(value));
  for (const child of children) element.append(child);
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children.flat());

// elementOf builds a shape, as shapes.js describes it.
const elementOf = shape => typeof shape === "string" ? shape
  : fill(document.createElementNS("http://www.w3.org/2000/svg", shape.tag), shape.attributes, shape.children.map(elementOf));

// setOptions takes values, and gives each the words that some names have for it.
function setOptions(id, values, names = {}) {
  byId(id).replaceChildren(...values.map(value => html("option", {value}, names[value] ?? value)));
}

function reveal(box, element) {
  const inner = element.getBoundingClientRect(), outer = box.getBoundingClientRect();
  if (inner.top < outer.top + 20 || inner.bottom > outer.bottom - 20) box.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
  if (inner.left < outer.left || inner.right > outer.right) box.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
}
