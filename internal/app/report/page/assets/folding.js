// Which clades of the tree are folded.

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

const isFoldedOnScreen = node => node.isFolded && !byId("overview").checked;
const shownNodes = () => visibleNodes(0, isFoldedOnScreen).shown;

// A saved tree has only those clades folded that its reader has.
const isFoldedOnPaper = node => isFoldedOnScreen(node) && node.isFoldedByHand;

function foldByHand(node) {
  node.isFolded = !isTip(node) && !node.isFolded;
  node.isFoldedByHand = node.isFolded;
}

// stepNode returns the node that an arrow key leads to.
function stepNode(from, key) {
  const node = nodes[from];
  if (key === "ArrowLeft") return Math.max(0, node.parent);
  if (key === "ArrowRight") return node.children[0] ?? from;
  const shown = shownNodes();
  return (shown[shown.indexOf(node) + stepOf(key)] ?? node).index;
}

// wireFolding calls redraw after a double click on a clade, or a press of the button that unfolds all.
function wireFolding(redraw) {
  document.addEventListener("dblclick", event => {
    const node = nodes[event.target.closest("svg [data-node]")?.dataset.node];
    if (!node || isTip(node)) return;
    foldByHand(node);
    redraw();
  });
  byId("unfold").addEventListener("click", () => {
    for (const node of nodes) node.isFolded = false;
    redraw();
  });
  byId("overview").addEventListener("change", redraw);
}
