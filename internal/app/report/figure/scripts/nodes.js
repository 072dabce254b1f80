// The nodes of the tree, in preorder.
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
const isUnrooted = nodes[0].children.length > 2;
const fullName = node => node.note ? `${node.name} (${node.support ? "support " : ""}${node.note})` : node.name;
const replicatesText = node => "share" in node ? ` (${Math.round(100 * node.share)}% of the replicates have it)` : "";
const isDoubtful = node => Boolean(data.supports) && node.support < data.supports.doubtful;

// visibleNodes gives each node of a clade a row, unless it lies in a folded one. leaves are the tips and the folded clades.
function visibleNodes(top, isFolded) {
  const shown = [], leaves = [], rows = [];
  for (let i = top; i < nodes[top].end;) {
    const node = nodes[i], isLeaf = isTip(node) || isFolded(node);
    shown.push(node);
    if (isLeaf) rows[i] = leaves.push(node) - 1;
    i = isLeaf ? node.end : i + 1;
  }
  for (const {index, children} of [...shown].reverse()) rows[index] ??= (rows[children[0]] + rows[children.at(-1)]) / 2;
  return {shown, leaves, rows};
}
