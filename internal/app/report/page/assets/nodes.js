// The nodes of the tree, in preorder, and which of their clades are folded.
const nodes = data.nodes;
for (const [i, node] of nodes.entries()) {
  Object.assign(node, {index: i, end: i + 1, children: [], depth: i ? nodes[node.parent].depth + node.length : 0});
  if (i) nodes[node.parent].children.push(i);
}
for (const node of [...nodes].reverse()) {
  const children = node.children.map(child => nodes[child]);
  node.tips = children.reduce((sum, child) => sum + child.tips, 0) || 1;
  node.deepest = Math.max(node.depth, largest(children.map(child => child.deepest)));
  node.end = children.at(-1)?.end ?? node.end;  // the first node after its clade
}
const isTip = node => !node.children.length;
const fullName = node => node.note ? `${node.name} (${node.support ? "support " : ""}${node.note})` : node.name;
const replicatesText = node => "share" in node ? ` (${Math.round(100 * node.share)}% of the replicates have it)` : "";
const isDoubtful = node => Boolean(data.supports) && node.support < data.supports.doubtful;

// A tree with more tips than the first opens folded to about as many rows as the second.
const MOST_UNFOLDED = 300, FOLDED_ROWS = 100;

function foldLargeTree() {
  if (nodes[0].tips <= MOST_UNFOLDED) return;
  const rows = [nodes[0]];
  while (rows.length < FOLDED_ROWS) {
    rows.sort((a, b) => a.tips - b.tips);
    for (const child of rows.pop().children) rows.push(nodes[child]);
  }
  for (const node of nodes) node.isFolded = false;
  for (const node of rows) node.isFolded = node.tips > 2;
}

// unfoldTo makes a node visible, and reports whether it was not. The clades beside the way stay folded.
function unfoldTo(index) {
  const way = [];
  for (let i = index; i > 0; i = nodes[i].parent) way.unshift(i);
  let wasHidden = false;
  for (const i of way) {
    const parent = nodes[nodes[i].parent];
    wasHidden ||= Boolean(parent.isFolded);
    if (!wasHidden) continue;
    parent.isFolded = false;
    for (const child of parent.children) nodes[child].isFolded ||= child !== i && nodes[child].tips > 10;
  }
  return wasHidden;
}

// visibleNodes gives each of them a row. leaves are the tips and the folded clades.
function visibleNodes(ignoresFolds) {
  const shown = [], leaves = [];
  for (let i = 0; i < nodes.length;) {
    const node = nodes[i], isLeaf = isTip(node) || node.isFolded && !ignoresFolds;
    shown.push(node);
    node.row = isLeaf ? leaves.push(node) - 1 : undefined;
    i = isLeaf ? node.end : i + 1;
  }
  for (const node of [...shown].reverse()) node.row ??= (nodes[node.children[0]].row + nodes[node.children.at(-1)].row) / 2;
  return {shown, leaves};
}

// stepNode returns the node that an arrow key leads to.
function stepNode(from, key) {
  const node = nodes[from];
  if (key === "ArrowLeft") return Math.max(0, node.parent);
  if (key === "ArrowRight") return node.children[0] ?? from;
  const {shown} = visibleNodes(byId("overview").checked);
  return (shown[shown.indexOf(node) + stepOf(key)] ?? node).index;
}

// wireFolding calls redraw after a double click on a clade, or a press of the button that unfolds all.
function wireFolding(redraw) {
  document.addEventListener("dblclick", event => {
    const node = nodes[event.target.closest("svg [data-node]")?.dataset.node];
    if (!node || isTip(node)) return;
    node.isFolded = !node.isFolded;
    redraw();
  });
  byId("unfold").addEventListener("click", () => {
    for (const node of nodes) node.isFolded = false;
    redraw();
  });
  byId("overview").addEventListener("change", redraw);
  onResize(redraw);
}
