// What `rnamf draw` calls. The page makes the same calls from its controls.

// choicesFor returns the colours and the notes that the data allow for a figure, the default first.
function choicesFor({figure, node}) {
  if (figure === "tree") return {colors: Object.keys(TREE_COLORS), notes: Object.keys(TREE_NOTES)};
  return {colors: Object.keys(figure === "ancestor" ? moleculeViews(nodes[node]) : STRUCTURE_VIEWS), notes: []};
}

function fileFor({figure, node, colors, notes, labels, range, width}) {
  if (figure === "tree") return fileOf(drawTree(paper(width), treeView(colors, notes), {top: node, labels}));
  const views = figure === "ancestor" ? moleculeViews(nodes[node]) : STRUCTURE_VIEWS;
  return fileOf(drawStructure(paper(width), views[colors](), {range}));
}
