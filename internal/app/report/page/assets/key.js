// The key of a figure stays in view above it. With a title, it joins the figure when that is saved.
// An entry is {text}, and may have a swatch that is centred on y = 0, with its width if that is not 20.
const figureTitles = new Map();

const lineKey = (text, color, dash) => ({text, swatch: stroke("M0 0h20", color, 3, {"stroke-dasharray": dash || "none"})});
const discKey = (text, color, edge) => ({text, width: 14, swatch: svg("circle", {cx: 7, cy: 0, r: 6, fill: color, stroke: edge ?? "none"})});
const letterKey = (text, letter, ink) => ({text, width: textWidth(letter, 13), swatch: label(0, 4, letter, {"font-weight": 700, fill: ink})});

function rampKey(text, most, middle = most / 4) {
  const steps = Array.from({length: 32}, (_, i) => svg("rect", {x: 4 * i, y: -5, width: 4.5, height: 10, fill: ramp(i / 31)}));
  const tick = (x, value, anchor) => label(x, 16, short(value), {"font-size": 10, fill: MUTED, "text-anchor": anchor});
  return {text, width: 130, height: 32, swatch: [...steps, tick(0, 0, "start"), tick(64, middle, "middle"), tick(128, most, "end")]};
}

// wrap breaks a text into lines of some width.
function wrap(text, size, width) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && textWidth(`${lines.at(-1)} ${word}`, size) <= width) lines.push(`${lines.pop()} ${word}`); else lines.push(word);
  }
  return lines;
}

function showKey(id, title, entries) {
  const margin = 8, line = 19, width = figureWidth(id), parts = [];
  let x = margin, y = 2, rowHeight = 0;
  for (const entry of entries) {
    const indent = entry.swatch ? (entry.width ?? 20) + 5 : 0, lines = wrap(entry.text, 12, width - 2 * margin - indent);
    const room = indent + largest(lines.map(text => textWidth(text, 12)));
    if (x > margin && x + room > width - margin) {
      x = margin;
      y += rowHeight;
      rowHeight = 0;
    }
    parts.push(svg("g", {transform: `translate(${x} ${y + line / 2})`}, entry.swatch ?? [], lines.map((text, i) => label(indent, 4 + i * line, text))));
    rowHeight = Math.max(rowHeight, entry.height ?? 0, line * lines.length);
    x += room + 14;
  }
  figureTitles.set(id, title);
  figure(`${id}-key`, width, y + rowHeight + 4, parts);
}

// figureText returns a figure as a file of SVG, with its title and its key, and without the marks of what is chosen.
function figureText(id) {
  const title = [data.title, figureTitles.get(id)].filter(Boolean).join(": ");
  const parts = [`${id}-key`, id].map(name => byId(name).firstChild.cloneNode(true));
  const width = largest(parts.map(part => part.viewBox.baseVal.width)), lines = wrap(title, 16, width - 16);
  let height = 10 + 19 * lines.length;
  for (const part of parts) {
    part.querySelectorAll(".mark").forEach(mark => mark.remove());
    part.removeAttribute("style");
    part.setAttribute("y", height);
    height += part.viewBox.baseVal.height;
  }
  const whole = sheet(width, height, lines.map((text, i) => label(8, 21 + 19 * i, text, {"font-size": 14, "font-weight": 700})), parts);
  whole.prepend(svg("title", {}, title));
  // XML cannot hold these characters, even escaped.
  return new XMLSerializer().serializeToString(whole).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, "\ufffd");
}

function saveText(name, type, text) {
  const url = URL.createObjectURL(new Blob([text], {type}));
  html("a", {href: url, download: [data.title, name].filter(Boolean).join("-").replace(/[^\w.-]+/g, "_")}).click();
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}
