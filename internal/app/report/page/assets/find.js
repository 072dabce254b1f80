// Find: one name leads to its matches in turn, and several lead to their last common ancestor.
let matches = [], commonAncestor = null;

const plain = text => text.toLowerCase().replaceAll("_", " ");

function spellings(node) {
  const captions = () => isTip(node) ? ["species", "both"].map(labels => captionOf(node, labels).join("")) : [];
  node.spellings ??= [node.name, fullName(node), node.label, ...captions(), node.index ? "" : "root"].map(plain);
  return node.spellings;
}

const nodesThat = fits => nodes.filter(fits).map(node => node.index);
const namedExactly = text => nodesThat(node => spellings(node).includes(text));
const namedInPart = text => nodesThat(node => plain(fullName(node)).includes(text) || spellings(node).includes(text));

function namedBest(text) {
  const exact = namedExactly(text);
  return exact.length ? exact : namedInPart(text);
}

function search() {
  const query = plain(byId("search").value).trim(), parts = query.split(",").map(part => part.trim()).filter(Boolean);
  matches = query ? namedInPart(query) : [];
  commonAncestor = null;
  if (!matches.length && parts.length > 1) return searchAncestor(parts.map(namedBest));
  byId("matches").textContent = query ? `${matches.length} found` : "";
  if (matches.length) chooseNode(namedExactly(query)[0] ?? matches[0]); else markTrees();
}

function searchAncestor(found) {
  const isComplete = found.every(some => some.length);
  byId("matches").textContent = "a name is not found";
  if (!isComplete) return markTrees();
  matches = [...new Set(found.flat())].sort((a, b) => a - b);
  commonAncestor = matches[0];
  while (nodes[commonAncestor].end <= matches.at(-1)) commonAncestor = nodes[commonAncestor].parent;
  byId("matches").textContent = `the ancestor of ${matches.length}`;
  chooseNode(commonAncestor);
}

function searchOn() {
  if (matches.length) chooseNode(commonAncestor ?? matches[(matches.indexOf(chosen) + 1) % matches.length]);
}
