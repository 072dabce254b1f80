// The figure of a tree on a page, with its controls and the marks of what is chosen.

// showTree returns a function that marks any of the chosen node, the matches of a search, its clade and some branches.
function showTree(id, view) {
  const labels = byId("labels").value, isOverview = byId("overview").checked;
  const {geometry} = showFigure(id, medium => drawTree(medium, view, {labels, isOverview, isFolded: isFoldedOnScreen}), {smallest: 10.5},
    medium => drawTree(medium, view, {labels, isOverview, isFolded: isFoldedOnPaper}));
  return marks => markTreeIn(id, geometry, marks);
}

const showChosenTree = () => showTree("tree", treeView(byId("kind").value, byId("notes").value));

function markTreeIn(id, geometry, {chosen, matches = [], hasClade = false, breakers = []}) {
  const {rows, x, y, reach, thick} = geometry, node = nodes[chosen];
  if (rows[chosen] === undefined) return;
  const halos = (indices, paint, kind) => indices.filter(i => rows[i] !== undefined).slice(0, 2000)
    .map(i => stroke(reach(nodes[i]), paint, thick + 8, {class: kind, "stroke-opacity": 0.4, ...ROUND}));
  setMarks(id, "under", [...hasClade ? [cladeShade(node, geometry)] : [], ...halos(matches, "#56b4e9", "match"),
    ...breakers.length ? halos(breakers, RED, "breaker") : halos([chosen], CHOSEN, "chosen")]);
  const ring = disc({x: x(node.depth), y: y(node)}, 3.5, "#fff", {stroke: CHOSEN, "stroke-width": 2});
  reveal(byId(id), setMarks(id, "over", [ring]));
}

function cladeShade(node, {leaves, width, row, y, startOf}) {
  const inside = leaves.filter(leaf => leaf.index >= node.index && leaf.index < node.end);
  const left = startOf(node) - 3, top = y(inside[0]) - row / 2;
  return svg("rect", {class: "clade", x: left, y: top, width: width - left, height: row * inside.length, fill: "#fff3c4"});
}

// wireTree calls redraw when the figure's controls, its folds or the window change.
function wireTree(redraw) {
  setOptions("kind", Object.keys(TREE_COLORS));
  setOptions("notes", Object.keys(TREE_NOTES));
  for (const id of ["kind", "labels", "notes"]) byId(id).addEventListener("change", redraw);
  wireFolding(redraw);
  onResize(redraw);
  foldLargeTree();
}
