// The page of rnamf tree.
const {sure, doubtful} = data.supports;
const GRADES = [[`${sure} or more`, "#0072b2"], [`${doubtful} to ${sure - 1}`, "#56b4e9"], [`under ${doubtful}`, CHOSEN]];

function drawSupportTree() {
  drawTree("tree", {
    legend: keyLegend(GRADES),
    color: node => node.support ? GRADES[(node.support < sure) + (node.support < doubtful)][1] : MUTED,
    tooltip: node => node.children.length ? `support ${node.support ?? "not measured"}` : node.name,
  });
}

showFrame();
drawSupportTree();
onChoice(() => {}, () => {});
byId("overview").addEventListener("change", drawSupportTree);
