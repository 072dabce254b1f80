// The drawing of a tree. A view says what to draw:
//   title, key      of the figure
//   color(node), tooltip(node), note(node)   of a branch; a note is {text, color}, or nothing
//   isColored       whether the colours mean something, so that the branches are thick
//   tag(node)       optional: two letters between a tip and its name
const TAG_ROOM = 24;
const SPARE = 1.04;  // of a label's width, for fonts that only resemble Helvetica
// To try in turn: the least height of a row over the size of the labels, and the largest size of the notes.
const SPACINGS = [[1.4, 9.5], [1.4, SIX_POINTS], [1.8, SIX_POINTS], [2.4, SIX_POINTS]];
const MOST_SPREAD = 1000;  // rows
const LEAST_SPAN = 110;  // pixels that the branches get, however long the labels

// captionOf returns a tip's label, in runs that are upright and italic in turn.
function captionOf(tip, labels) {
  const {runs, accession, isNeeded} = tip.caption;
  if (labels === "names") return [tip.name];
  if (!accession || !isNeeded && labels === "species") return runs;
  return runs.length % 2 ? [...runs.slice(0, -1), `${runs.at(-1)} ${accession}`] : [...runs, ` ${accession}`];
}

function leafRuns(node, labels) {
  if (isTip(node)) return captionOf(node, labels);
  const [first, ...rest] = captionOf(nodes.slice(node.index, node.end).find(isTip), labels);
  return [`${node.tips} tips, with ${first}`, ...rest];
}

// treeSizes returns the height of a row and the size of the labels, which is 0 if they have no room.
function treeSizes(medium, leaves, widest, isOverview, leastRow) {
  const {smallest} = medium, room = (medium.height - 28) / leaves;
  if (isOverview && room < leastRow * smallest) return {row: room, size: 0};
  const size = clamp(Math.min(room / SPACINGS[0][0], 0.4 * medium.width / widest), smallest, 11.5);
  return {row: Math.max(Math.min(room, 1.9 * size), leastRow * size), size};
}

// labelledNodes returns the visible nodes, with the label of each leaf and its width at a size of 1.
function labelledNodes({top = 0, labels = "species", isFolded = () => false}) {
  const visible = visibleNodes(top, isFolded), runs = new Map(visible.leaves.map(leaf => [leaf, leafRuns(leaf, labels)]));
  return {...visible, top, runs, widths: visible.leaves.map(leaf => SPARE * textWidth(runs.get(leaf).join(""), 1))};
}

// treeGeometry places the visible nodes. The figure grows where the labels would leave the branches too little room.
function treeGeometry(medium, view, labelled, isOverview, [leastRow, largestNote]) {
  const {top, leaves, rows, widths} = labelled, widest = largest(widths);
  const {row, size} = treeSizes(medium, leaves.length, widest, isOverview, leastRow);
  const left = view.tag ? 46 : 26, beside = left + 16 + (view.tag ? TAG_ROOM : 0), start = nodes[top].depth;
  const width = Math.max(medium.width, beside + LEAST_SPAN + size * widest), deepest = nodes[top].deepest - start || 1;
  const fit = (leaf, k) => (width - beside - size * widths[k]) / Math.max(leaf.deepest - start, deepest / 100);
  const scale = leaves.reduce((most, leaf, k) => Math.min(most, fit(leaf, k)), Infinity);
  const x = depth => fine(left + (depth - start) * scale), y = node => fine(12 + (rows[node.index] + 0.5) * row);
  const stub = top === 0 && isUnrooted ? 0 : 10, startOf = node => node.index === top ? left - stub : x(nodes[node.parent].depth);
  return {
    ...labelled, width, height: 20 + row * leaves.length, row, size, scale, x, y, startOf,
    noteSize: clamp(size - 2, SIX_POINTS, largestNote), reach: node => `M${startOf(node)} ${y(node)}H${x(node.depth)}`,
    labelStart: leaf => x(leaf.deepest) + (isTip(leaf) ? 5 : 9) + (view.tag ? TAG_ROOM : 0),
    thick: view.isColored ? clamp(row / 7, 1, 2.6) : 1,
  };
}

function drawLeaf(node, {x, y, row, size, runs, labelStart}, tag) {
  const end = x(node.deepest), half = Math.min(8, 0.4 * row), baseline = y(node) + 0.35 * size;
  const corners = [{x: x(node.depth), y: y(node)}, {x: end + 4, y: y(node) - half}, {x: end + 4, y: y(node) + half}];
  const text = runs.get(node).map((run, i) => i % 2 ? svg("tspan", {"font-style": "italic"}, run) : run);
  return [
    !isTip(node) && svg("path", {class: "folded", d: `${line(corners)}z`, fill: PLAIN, stroke: GREY}),
    tag && isTip(node) && label(end + 5, baseline, tag(node), {"font-size": size, "font-weight": 700}),
    label(labelStart(node), baseline, text, {class: "tip", "font-size": size}),
  ];
}

function scaleBar({scale, width}) {
  const bar = roundStep(Math.min(30, width / 16) / scale), length = fine(bar * scale);
  return {text: `${short(bar)} ${data.unit}`, width: length, swatch: stroke(`M0 -3v6m0 -3h${length}m0 -3v6`, INK, 1, {class: "scale-bar"})};
}

// withNotes shrinks the notes and then spreads the rows, as far as that gives more notes room.
function withNotes(medium, view, choices) {
  const labelled = labelledNodes(choices);
  let best;
  for (const spacing of SPACINGS) {
    const geometry = treeGeometry(medium, view, labelled, choices.isOverview, spacing);
    const notes = geometry.size > 0 ? drawNotes(geometry, view) : {shapes: [], leftOut: 0};
    if (!best || notes.leftOut < best.notes.leftOut) best = {geometry, notes};
    if (!notes.leftOut || geometry.leaves.length > MOST_SPREAD || choices.isOverview) break;
  }
  return best;
}

// drawTree takes any of {top, labels, isFolded, isOverview}, and returns a figure with its geometry.
function drawTree(medium, view, choices) {
  const {geometry, notes} = withNotes(medium, view, choices), {shown, runs, row, size, x, y, reach, thick} = geometry, top = shown[0];
  const joins = shown.filter(node => !runs.has(node)).map(n => `M${x(n.depth)} ${y(nodes[n.children[0]])}V${y(nodes[n.children.at(-1)])}`);
  const branches = shown.map(node => svg("g", {"data-node": node.index}, tooltip(view.tooltip(node)),
    aid(stroke(reach(node), "transparent", Math.min(row, 10), {"stroke-linecap": "square"})),
    (node.index > 0 || !isUnrooted) && stroke(reach(node), view.color(node), thick, {class: node.index ? "branch" : "root", "stroke-linecap": "square"}),
    size > 0 && runs.has(node) && drawLeaf(node, geometry, view.tag)));
  const remarks = [top.index === 0 && isUnrooted && "The tree is unrooted.", notes.leftOut > 0 && `No room for ${count(notes.leftOut, "label")} of nodes.`];
  return {
    title: top.index ? `${view.title}, in the clade of ${top.label}` : view.title, width: geometry.width, height: geometry.height, geometry,
    key: [scaleBar(geometry), ...remarks.filter(Boolean).map(text => ({text})), ...view.key],
    shapes: [markLayer("under"), stroke(joins.join(""), view.isColored ? MUTED : INK, 1), branches, notes.shapes, markLayer("over")],
  };
}
