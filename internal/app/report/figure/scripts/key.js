// The key of a figure. An entry is {text}, and may have a swatch that is centred on y = 0, with its width if that is not 20.
// One that opens a row has isFirst.
const lineKey = (text, color, dash) => ({text, swatch: stroke("M0 0h20", color, 3, {"stroke-dasharray": dash || "none"})});
const discKey = (text, color) => ({text, width: 11, swatch: disc({x: 5.5, y: 0}, 5.5, color)});
const letterKey = (text, letter, ink) => ({text, width: textWidth(letter, 11), swatch: label(0, 3.6, letter, {"font-size": 10, "font-weight": 700, fill: ink})});
const keyRow = (text, entries) => entries.length ? [{text, isFirst: true}, ...entries] : [];

function rampKey(text, most, middle = most / 4) {
  const steps = Array.from({length: 32}, (_, i) => svg("rect", {x: 3 * i, y: -5, width: 3.5, height: 9, fill: ramp(i / 31)}));
  const tick = (x, value, anchor) => label(x, 14, short(value), {"font-size": 9, fill: MUTED, "text-anchor": anchor});
  return {text, width: 97, height: 28, swatch: [...steps, tick(0, 0, "start"), tick(48, middle, "middle"), tick(96, most, "end")]};
}

// drawKey returns its shapes and its height.
function drawKey(entries, width, size) {
  const margin = 8, lineHeight = size + 5, shapes = [];
  let x = margin, y = 2, rowHeight = 0;
  for (const entry of entries) {
    const indent = entry.swatch ? (entry.width ?? 20) + 4 : 0, lines = wrap(entry.text, size, width - 2 * margin - indent);
    const room = indent + largest(lines.map(text => textWidth(text, size)));
    if (x > margin && (entry.isFirst || x + room > width - margin)) {
      x = margin;
      y += rowHeight;
      rowHeight = 0;
    }
    const texts = lines.map((text, i) => label(indent, 0.36 * size + i * lineHeight, text, {"font-size": size}));
    shapes.push(svg("g", {transform: `translate(${xy({x, y: y + lineHeight / 2})})`}, entry.swatch, texts));
    rowHeight = Math.max(rowHeight, entry.height ?? 0, lineHeight * lines.length);
    x += room + 11;
  }
  return {shapes, height: y + rowHeight + 4};
}
