// Notes at the nodes of a tree, such as their supports. None covers a text, and one covers a line only if it must.

// Obstacles holds boxes by the rows that they touch.
class Obstacles {
  byRow = [];
  constructor(row) { this.row = row; }
  add(box) {
    for (let r = Math.floor(box.top / this.row); r <= box.bottom / this.row; r++) (this.byRow[r] ??= []).push(box);
  }
  meets(box) {
    const overlaps = other => other.left < box.right && box.left < other.right && other.top < box.bottom && box.top < other.bottom;
    for (let r = Math.floor(box.top / this.row); r <= box.bottom / this.row; r++) {
      if (this.byRow[r]?.some(overlaps)) return true;
    }
    return false;
  }
}

const LINE_HEIGHT = 1.16;  // of a text's box, over its size

function obstaclesOf({shown, leaves, runs, widths, row, size, x, y, startOf, labelStart}) {
  const texts = new Obstacles(row), lines = new Obstacles(row), half = LINE_HEIGHT * size / 2;
  leaves.forEach((leaf, k) => {
    texts.add({left: x(leaf.depth) + 3, right: labelStart(leaf) + size * widths[k], top: y(leaf) - half, bottom: y(leaf) + half});
  });
  for (const node of shown) {
    const at = x(node.depth);
    lines.add({left: startOf(node), right: at, top: y(node) - 0.5, bottom: y(node) + 0.5});
    if (!runs.has(node)) lines.add({left: at - 0.5, right: at + 0.5, top: y(nodes[node.children[0]]), bottom: y(nodes[node.children.at(-1)])});
  }
  return {texts, lines};
}

// placesFor returns the boxes above the end of a node's branch, to the right of the node, and below the branch.
function placesFor(node, width, {x, y, noteSize, thick, runs}) {
  const height = LINE_HEIGHT * noteSize, box = (left, top) => ({left, right: left + width, top, bottom: top + height});
  const before = Math.max(2, x(node.depth) - 2 - width), lift = 0.1 + Math.max(0.5, thick / 2 - 0.5);
  return [box(before, y(node) - lift - height), !runs.has(node) && box(x(node.depth) + 2.5, y(node) - height / 2), box(before, y(node) + lift)].filter(Boolean);
}

// drawNotes serves the largest clades first. It returns the shapes, and how many notes found no room.
function drawNotes(geometry, view) {
  const {texts, lines} = obstaclesOf(geometry), {noteSize} = geometry, backings = [], labels = [];
  let leftOut = 0;
  for (const node of [...geometry.shown].sort((a, b) => b.tips - a.tips)) {
    const {text, color} = view.note(node) ?? {};
    if (!text) continue;
    const width = textWidth(text, noteSize), free = placesFor(node, width, geometry).filter(box => box.right < geometry.width && !texts.meets(box));
    const clear = free.find(box => !lines.meets(box)), box = clear ?? free[0];
    if (!box) {
      leftOut++;
      continue;
    }
    texts.add({...box, left: box.left - 1.5, right: box.right + 1.5});
    if (!clear) backings.push(svg("rect", {x: box.left, y: box.top + 1, width, height: noteSize - 0.5, fill: "#fff", "fill-opacity": 0.8, class: "backing"}));
    labels.push(label(box.left, box.top + 0.92 * noteSize, text, {class: "note", "font-size": noteSize, fill: color ?? MUTED}));
  }
  return {shapes: [backings, labels], leftOut};
}
