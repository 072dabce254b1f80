// The page of rnamf tree.
const {sure, doubtful} = data.supports;
const GRADES = [[`${sure} or more`, "#0072b2"], [`${doubtful} to ${sure - 1}`, "#56b4e9"], [`under ${doubtful}`, CHOSEN]];

function drawSupportTree() {
  drawTree("tree", {
    title: "The tree, with its supports", note: supportNote, key: GRADES.map(([text, color]) => lineKey(`support ${text}`, color)).concat({text: STRETCHED}),
    color: node => node.support ? GRADES[(node.support < sure) + (node.support < doubtful)][1] : MUTED,
    tooltip: node => isTip(node) ? fullName(node) : node.forced ? "forced by the constraint" : `support ${node.support ?? "not measured"}${replicatesText(node)}`,
  });
}

showFrame();
foldLargeTree();
drawSupportTree();
wireFolding(drawSupportTree);
