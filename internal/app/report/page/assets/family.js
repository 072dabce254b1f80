// Wiring: what is chosen, and what a click or a key does.
let chosen = 0, hasChosen = false, pair = data.headlines.find(headline => "pair" in headline)?.pair ?? 0;
let litPairs = [], flag = null;  // flag is a lineage that breaks a helix
let markTree, markPairTree, markStructure;

const pairsOf = helix => Array.from({length: data.helices[helix].pairs}, (_, k) => data.helices[helix].first + k);

function markTrees() {
  const marks = {chosen, hasClade: flag?.scope === "clade", breakers: flag?.breakers};
  if (hasChosen) markTree({...marks, matches});
  byId("tree-marks").textContent = !flag ? "" : `${marks.hasClade ? `The clade of ${nodes[chosen].name} is shaded. ` : ""}` +
    `Red marks the ${flag.breakers.length > 1 ? "branches that break" : "branch that breaks"} ${data.helices[flag.helix].name} most, and yellow that helix on the structure.`;
  if (!data.pairs.length) return;
  if (hasChosen) markPairTree(marks);
  const ends = [nodes[nodes[chosen].parent], nodes[chosen]].filter(Boolean).map(node => `${describeState(node, pair)} at ${node.name}`);
  byId("pair-note").textContent = `Each branch shows the likeliest state at its tipward end. With probabilities: ${ends.join(", and ")}.`;
}

function redrawTrees() {
  const shown = new Set(shownNodes());
  while (!shown.has(nodes[chosen])) chosen = nodes[chosen].parent;
  markTree = showChosenTree();
  if (data.pairs.length) markPairTree = showPairTree(pair);
  showChosen(flag?.branch === chosen ? flag : null);
}

// chosenView gives the consensus in place of a molecule that the page lacks.
function chosenView() {
  const node = nodes[chosen], measure = byId("measure").value;
  if (measure in STRUCTURE_VIEWS) return STRUCTURE_VIEWS[measure]();
  if (!/[^-]/.test(node.sequence ?? "")) return conservationView();
  const views = moleculeViews(node);
  return (views[measure] ?? Object.values(views)[0])();
}

function redrawStructure() {
  const view = chosenView();
  byId("structure-title").textContent = view.title;
  markStructure = showStructure(view);
  markStructure(litPairs);
}

// chooseNode turns from the consensus to that node's molecule.
function chooseNode(index, lineage = null) {
  chosen = index;
  hasChosen = true;
  if (byId("measure").value === "conservation") byId("measure").value = "node";
  showChosen(lineage);
}

function showChosen(lineage) {
  if (flag && !lineage) litPairs = [];
  flag = lineage;
  if ([chosen, ...flag?.breakers ?? []].filter(unfoldTo).length) return redrawTrees();
  markTrees();
  showNode(chosen);
  showBranch(chosen);
  redrawStructure();
}

function choosePair(index, lit) {
  pair = clamp(index, 0, data.pairs.length - 1);
  litPairs = lit ?? [pair];
  showPairChoice();
  markPairTree = showPairTree(pair);
  markTrees();
  markStructure(litPairs);
}

function showPairChoice() {
  byId("pair-choice").selectedIndex = pair;
  byId("pair-title").textContent = `Pair ${pairName(pair)} over the tree`;
}

// chooseFlag also shows over the tree the pair that most of the breaking branches end without.
function chooseFlag(lineage) {
  const pairs = pairsOf(lineage.helix), isBroken = (b, k) => bondOf(pairState(nodes[b], k)?.name ?? "--") === "mismatch";
  const broken = pairs.map(k => lineage.breakers.filter(b => isBroken(b, k)).length);
  byId("measure").value = "changes";
  chooseNode(lineage.branch, lineage);
  choosePair(pairs[broken.indexOf(largest(broken))], pairs);
}

function toggleFold() {
  foldByHand(nodes[chosen]);
  flag = null;
  redrawTrees();
}

function showText() {
  showFrame();
  for (const name of ["decay", "models", "scatter", "bounds"]) byId(`${name}-section`).hidden = !data[name];
  byId("pair-choice").replaceChildren(...data.pairs.map((_, k) => html("option", {}, pairName(k))));
  byId("pair").hidden = !data.pairs.length;
  if (data.pairs.length) showPairChoice();
  if (data.models) {
    setTable("models", data.models[0], data.models.slice(1));
    byId("models-note").replaceChildren(...data.modelNotes.flatMap(text => [...withCode(text), "\n"]));
  }
  if (data.decay) {
    setTable("decay", ["lineage", "helix", "pair-breaking", "expected", "E-value"], data.decay.map((lineage, i) => [
      html("a", {href: "#tree", "data-flag": i}, `${lineage.scope} ${nodes[lineage.branch].name}`),
      data.helices[lineage.helix].name, lineage.breaking.toFixed(2), lineage.expected.toFixed(2), eValue(lineage.e)]));
  }
  if (data.scatter) showFigure("scatter", drawScatter);
  if (data.bounds) showFigure("bounds", drawBounds);
}

onClick("node", index => +index === chosen && hasChosen && !flag || chooseNode(+index));
onClick("branch", index => {
  litPairs = [];
  byId("measure").value = "changes";
  chooseNode(+index);
});
onClick("ancestor", index => {
  byId("measure").value = "node";
  chooseNode(+index);
});
onClick("view", view => {
  byId("measure").value = view;
  redrawStructure();
});
onClick("pair", k => choosePair(+k));
onClick("helix", helix => choosePair(data.helices[helix].first, pairsOf(helix)));
onClick("flag", i => chooseFlag(data.decay[i]));
for (const id of ["tree", "pair-tree"]) {
  onArrow(id, key => chooseNode(stepNode(chosen, key)));
  byId(id).addEventListener("keydown", event => event.key === "Enter" && toggleFold());
}
onArrow("structure", key => data.pairs.length && choosePair(pair + stepOf(key)));
byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", event => event.key === "Enter" && searchOn());
byId("root").addEventListener("click", () => chooseNode(0));
byId("fold").addEventListener("click", toggleFold);
byId("dna").addEventListener("change", () => showNode(chosen));
byId("copy").addEventListener("click", copyFasta);
byId("save-fasta").addEventListener("click", () => saveText(`${nodes[chosen].name}.fasta`, "text/plain", byId("fasta").value));
byId("pair-choice").addEventListener("change", event => choosePair(event.target.selectedIndex));
byId("curve-page").addEventListener("change", () => showCurves(nodes[chosen]));
wireStructure(["conservation", "node", "changes", "substitutions", "uncertainty"], redrawStructure);
wireTree(redrawTrees);

showText();
redrawTrees();
