// Wiring: what is chosen, and what a click or a key does.
let branch = data.busiest, pair = data.headlines.find(headline => "pair" in headline)?.pair ?? 0;
let matches = [], markTree, markPairTree, markStructure;

function chooseBranch(index) {
  branch = index;
  markTree(branch, matches);
  showBranch(branch);
  if (byId("measure").value === "branch") redrawStructure();
  if (data.pairs.length) markPairBranch();
}

function markPairBranch() {
  const node = nodes[branch], parent = nodes[node.parent];
  markPairTree(branch);
  byId("pair-note").textContent = `Each branch shows the likeliest state at its tipward end. On the chosen branch, with probabilities: ` +
    `${describeState(parent, pair)} at ${parent.name}, and ${describeState(node, pair)} at ${node.name}.`;
}

function choosePair(index) {
  pair = Math.max(0, Math.min(data.pairs.length - 1, index));
  byId("pair-choice").selectedIndex = pair;
  byId("pair-title").textContent = `Pair ${pairName(pair)} over the tree`;
  markPairTree = drawPairTree(pair);
  markPairBranch();
  markStructure(pair);
}

function redrawStructure() {
  markStructure = drawMolecule(branch);
  if (data.pairs.length) markStructure(pair);
}

function redrawTrees() {
  markTree = drawChangeTree();
  markTree(branch, matches);
  if (data.pairs.length) choosePair(pair);
}

function search() {
  const plain = text => text.toLowerCase().replaceAll("_", " "), query = plain(byId("search").value);
  matches = query ? nodes.flatMap((node, i) => i && plain(fullName(node)).includes(query) ? [i] : []) : [];
  byId("matches").textContent = query ? `${matches.length} found` : "";
  chooseBranch(matches.find(i => plain(nodes[i].name) === query) ?? matches[0] ?? branch);
}

function showText() {
  showFrame();
  byId("kind").replaceChildren(...KINDS.map(kind => html("option", {}, kind)));
  byId("pair-choice").replaceChildren(...data.pairs.map((_, k) => html("option", {}, pairName(k))));
  byId("pair").hidden = !data.pairs.length;
  if (data.models) {
    setTable("models", data.models[0], data.models.slice(1));
    byId("models-note").textContent = data.modelNote;
  }
  if (data.decay) {
    setTable("decay", ["lineage", "helix", "pair-breaking", "expected", "E-value"], data.decay.map(flag => [
      html("button", {"data-node": flag.branch, "data-pair": flag.pair}, `${flag.scope} ${nodes[flag.branch].name}`),
      flag.helix, flag.breaking.toFixed(2), flag.expected.toFixed(2), eValue(flag.e)]));
  }
  if (data.scatter) drawScatter();
  if (data.bounds) drawBounds();
  for (const name of ["decay", "models", "scatter", "bounds"]) byId(`${name}-section`).hidden = !data[name];
}

onChoice(choosePair, chooseBranch);
for (const id of ["tree", "pair-tree"]) onArrow(id, key => chooseBranch(stepBranch(branch, key)));
onArrow("structure", key => data.pairs.length && choosePair(pair + stepOf(key)));
byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", event => {
  if (event.key === "Enter" && matches.length) chooseBranch(matches[(matches.indexOf(branch) + 1) % matches.length]);
});
for (const id of ["kind", "overview"]) byId(id).addEventListener("change", redrawTrees);
byId("measure").addEventListener("change", redrawStructure);
byId("zoom").addEventListener("input", () => {
  zoomStructure();
  if (data.pairs.length) markStructure(pair);
});
byId("pair-choice").addEventListener("change", event => choosePair(event.target.selectedIndex));
byId("curve-page").addEventListener("change", () => drawCurves(nodes[branch]));

showText();
redrawStructure();
redrawTrees();
showBranch(branch);
