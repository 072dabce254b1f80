// Wiring: what is chosen, and what a click or a key does.
let chosen = data.busiest, pair = data.headlines.find(headline => "pair" in headline)?.pair ?? 0;
let litPairs = [], matches = [], flag = null;  // flag is a lineage that breaks a helix
let markTree, markPairTree, markStructure;

const pairsOf = helix => Array.from({length: data.helices[helix].pairs}, (_, k) => data.helices[helix].first + k);

function markTrees() {
  const marks = {chosen, hasClade: flag?.scope === "clade", breakers: flag?.breakers};
  markTree({...marks, matches});
  byId("tree-marks").textContent = !flag ? "" : `${marks.hasClade ? `The clade of ${nodes[chosen].name} is shaded. ` : ""}` +
    `Red marks the ${flag.breakers.length > 1 ? "branches that break" : "branch that breaks"} ${data.helices[flag.helix].name} most, and yellow that helix on the structure.`;
  if (!data.pairs.length) return;
  markPairTree(marks);
  const ends = [nodes[nodes[chosen].parent], nodes[chosen]].filter(Boolean).map(node => `${describeState(node, pair)} at ${node.name}`);
  byId("pair-note").textContent = `Each branch shows the likeliest state at its tipward end. With probabilities: ${ends.join(", and ")}.`;
}

function redrawTrees() {
  while (!byId("overview").checked && !visibleNodes().shown.includes(nodes[chosen])) chosen = nodes[chosen].parent;
  markTree = drawChangeTree();
  if (data.pairs.length) markPairTree = drawPairTree(pair);
  chooseNode(chosen, flag?.branch === chosen ? flag : null);
}

function redrawStructure() {
  const view = moleculeView(nodes[chosen]);
  byId("structure-title").textContent = view.title;
  markStructure = drawStructure(view);
  markStructure(litPairs);
}

function chooseNode(index, lineage = null) {
  if (flag && !lineage) litPairs = [];
  chosen = index;
  flag = lineage;
  if ([index, ...flag?.breakers ?? []].filter(unfoldTo).length) return redrawTrees();
  markTrees();
  showNode(chosen);
  showBranch(chosen);
  redrawStructure();
}

function choosePair(index, lit) {
  pair = Math.max(0, Math.min(data.pairs.length - 1, index));
  litPairs = lit ?? [pair];
  showPairChoice();
  markPairTree = drawPairTree(pair);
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
  chooseNode(lineage.branch, lineage);
  choosePair(pairs[broken.indexOf(largest(broken))], pairs);
}

function search() {
  const plain = text => text.toLowerCase().replaceAll("_", " "), query = plain(byId("search").value).trim();
  const spellings = node => [node.name, fullName(node), node.label ?? leafText(node), node.index ? "" : "root"].map(plain);
  const those = fits => nodes.filter(fits).map(node => node.index);
  const exactly = part => those(node => spellings(node).includes(part));
  const named = part => those(node => plain(fullName(node)).includes(part) || spellings(node).includes(part));
  const whole = query ? named(query) : [], parts = query.split(",").map(part => part.trim()).filter(Boolean);
  if (!whole.length && parts.length > 1) return searchAncestor(parts.map(part => exactly(part).length ? exactly(part) : named(part)));
  matches = whole;
  byId("matches").textContent = query ? `${matches.length} found` : "";
  chooseNode((query ? exactly(query)[0] : undefined) ?? matches[0] ?? chosen);
}

// searchAncestor chooses the last common ancestor of all that some names found.
function searchAncestor(found) {
  const isComplete = found.every(some => some.length);
  matches = isComplete ? [...new Set(found.flat())].sort((a, b) => a - b) : [];
  byId("matches").textContent = isComplete ? `the ancestor of ${matches.length}` : "a name is not found";
  let ancestor = matches[0] ?? chosen;
  while (nodes[ancestor].end <= matches.at(-1)) ancestor = nodes[ancestor].parent;
  chooseNode(ancestor);
}

function toggleFold() {
  nodes[chosen].isFolded = !isTip(nodes[chosen]) && !nodes[chosen].isFolded;
  flag = null;
  redrawTrees();
}

function showText() {
  showFrame();
  for (const name of ["decay", "models", "scatter", "bounds"]) byId(`${name}-section`).hidden = !data[name];
  byId("kind").replaceChildren(...KINDS.map(kind => html("option", {}, kind)));
  byId("pair-choice").replaceChildren(...data.pairs.map((_, k) => html("option", {}, pairName(k))));
  byId("pair").hidden = !data.pairs.length;
  if (data.pairs.length) showPairChoice();
  if (!nodes.some(node => node.support || node.forced)) byId("notes").querySelector("[value=supports]").remove();
  if (data.models) {
    setTable("models", data.models[0], data.models.slice(1));
    byId("models-note").textContent = data.modelNote;
  }
  if (data.decay) {
    setTable("decay", ["lineage", "helix", "pair-breaking", "expected", "E-value"], data.decay.map((lineage, i) => [
      html("a", {href: "#tree", "data-flag": i}, `${lineage.scope} ${nodes[lineage.branch].name}`),
      data.helices[lineage.helix].name, lineage.breaking.toFixed(2), lineage.expected.toFixed(2), eValue(lineage.e)]));
  }
  if (data.scatter) drawScatter();
  if (data.bounds) drawBounds();
}

onClick("node", index => +index === chosen && !flag || chooseNode(+index));
onClick("branch", index => {
  litPairs = [];
  chooseNode(+index);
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
byId("search").addEventListener("keydown", event => {
  if (event.key === "Enter" && matches.length) chooseNode(matches[(matches.indexOf(chosen) + 1) % matches.length]);
});
for (const id of ["kind", "notes"]) byId(id).addEventListener("change", redrawTrees);
byId("root").addEventListener("click", () => chooseNode(0));
byId("fold").addEventListener("click", toggleFold);
byId("dna").addEventListener("change", () => showNode(chosen));
byId("copy").addEventListener("click", copyFasta);
byId("save-fasta").addEventListener("click", () => saveText(`${nodes[chosen].name}.fasta`, "text/plain", byId("fasta").value));
byId("pair-choice").addEventListener("change", event => choosePair(event.target.selectedIndex));
byId("curve-page").addEventListener("change", () => drawCurves(nodes[chosen]));
wireStructure(redrawStructure, () => markStructure(litPairs));
wireFolding(redrawTrees);

showText();
foldLargeTree();
unfoldTo(chosen);
redrawTrees();
