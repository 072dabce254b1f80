// The chosen node: its sequences, how sure they are, and the changes in its clade.

// doubtsOf lists an ancestor's doubtful bases and pairs.
function doubtsOf(node) {
  const packed = bytes(node.ancestor?.doubts), doubts = [];
  for (let at = 0; at < packed.length; at += 8) {
    const first = new DataView(packed.buffer).getUint32(at, true), isPair = packed[at + 5] > 0;
    doubts.push({sites: isPair ? data.pairs[pairAt.get(first)] : [first], runnerUp: String.fromCharCode(...packed.slice(at + 4, at + 5 + isPair)),
      chances: [packed[at + 6] / 100, packed[at + 7] / 100]});
  }
  return doubts;
}

// fastaOf gives what `rnamf ancestor` prints, or a tip's own sequence.
function fastaOf(node) {
  const record = (header, letters) => {
    const bases = [...letters].map((letter, site) => data.strandBreaks?.includes(site) ? "&" : letter).join("").replaceAll("-", "");
    return `>${header}\n${byId("dna").checked ? bases.replaceAll("U", "T") : bases}\n`;
  };
  if (!node.ancestor) return record(node.name.replace(/[\r\n]/g, " "), node.sequence);
  const alternative = [...node.sequence];
  for (const {sites, runnerUp} of doubtsOf(node)) sites.forEach((site, i) => { alternative[site] = runnerUp[i]; });
  return record(node.ancestor.headers[0], node.sequence) + record(node.ancestor.headers[1], alternative);
}

function showNode(index) {
  const node = nodes[index], lines = node.ancestor?.reading ?? [];
  const supported = node.support ? `, and its clade has a support of ${node.support}${replicatesText(node)}` : "";
  const clade = `${count(node.tips, "tip")} below it${node.forced ? ", and its clade was forced by a constraint" : supported}.`;
  byId("node-title").textContent = isTip(node) ? `Tip ${node.label}` : node.name === "root" && !node.index ? "The root" : `Node ${node.label}`;
  byId("node-doubt").textContent = isDoubtful(node) ? `The clade of ${node.name} has a support of only ${node.support}, so this ancestor may not have existed.` : "";
  byId("node-reading").textContent = isTip(node) ? "Any base that was ambiguous or not read is given as its likeliest." : [`It has ${clade}`, ...lines].join(" ");
  byId("node-note").textContent = node.sequence ? "" : "This family is too large for the page to hold every node. Use: " +
    (isTip(node) ? "tips.fasta" : `rnamf ancestor DIR --of ${shellWord(node.name)}${data.gene ? ` --gene ${shellWord(data.gene)}` : ""}, and rnamf report DIR --clade ${shellWord(node.name)}`);
  byId("node-detail").hidden = !node.sequence;
  byId("copied").textContent = "";
  byId("fold").disabled = isTip(node);
  byId("fold").textContent = node.isFolded ? "Unfold clade" : "Fold clade";
  if (!node.sequence) return;
  byId("fasta").value = fastaOf(node);
  showDoubts(node);
  showClade(node);
}

function showDoubts(node) {
  const doubts = doubtsOf(node);
  const positions = ownPositions(node);
  byId("doubts-part").hidden = !doubts.length;
  setTable("doubts", ["position", "column", "likeliest", "runner-up"], doubts.map(({sites, runnerUp, chances}) => [
    sites.map(site => positions[site]).join("–"), sites.length > 1 ? html("button", {"data-pair": pairAt.get(sites[0])}, sitesName(sites)) : siteName(sites[0]),
    `${sites.map(site => node.sequence[site]).join("")} ${chances[0].toFixed(2)}`, `${runnerUp} ${chances[1].toFixed(2)}`]));
}

function cladeTotals(node, helix) {
  node.totals ??= new DataView(bytes(node.clade).buffer);
  return [0, 1, 2, 3, 4].map(field => node.totals.getFloat32(4 * (5 * helix + field), true));
}

function showClade(node) {
  const cells = ([substitutions, time, breaking, full, half]) =>
    [substitutions.toFixed(1), time > 1e-6 ? (substitutions / 2 / time).toFixed(2) : "–", String(full), String(half), breaking.toFixed(1)];
  byId("clade-part").hidden = !data.helices.length;
  byId("clade-title").textContent = node.index ? "Changes in its clade, and in brackets in the rest of the tree" : "Changes in the whole tree";
  setTable("clade", ["helix", "substitutions", "rate", "compensatory", "half", "pair-breaking"], data.helices.map((helix, h) => {
    const inside = cladeTotals(node, h), rest = cells(cladeTotals(nodes[0], h).map((all, field) => Math.max(0, all - inside[field])));
    return [html("button", {"data-helix": h}, helix.name), ...cells(inside).map((cell, i) => node.index ? `${cell} (${rest[i]})` : cell)];
  }));
}

function copyFasta() {
  const box = byId("fasta"), tell = text => { byId("copied").textContent = text; };
  box.select();
  const copied = navigator.clipboard?.writeText(box.value) ?? Promise.reject();
  copied.then(() => tell("Copied."), () => tell(document.execCommand("copy") ? "Copied." : "The text is selected: copy it with the keyboard."));
}
