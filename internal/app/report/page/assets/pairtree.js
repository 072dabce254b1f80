// A family's tree, coloured by the states of one pair.

// The palette of Okabe and Ito.
const STATE_COLORS = {GC: "#0072b2", CG: "#56b4e9", AU: "#d55e00", UA: "#e69f00", GU: "#009e73", UG: "#cc79a7"};

function pairState(node, pair) {
  node.states ??= bytes(node.pairStates);
  const state = node.states[2 * pair];
  return state < 16 ? {name: "ACGU"[state >> 2] + "ACGU"[state & 3], p: node.states[2 * pair + 1] / 100} : null;
}

function describeState(node, pair) {
  const state = pairState(node, pair);
  return state ? `${state.name} ${state.p.toFixed(2)}` : node.sequence ? "absent" : "not on this page";
}

function showPairTree(pair) {
  const isNew = node => !node.index || pairState(node, pair)?.name !== pairState(nodes[node.parent], pair)?.name;
  return showTree("pair-tree", {
    title: `The likeliest states of pair ${pairName(pair)}`, isColored: true,
    key: [...Object.entries(STATE_COLORS), ["mismatch", INK], ["absent", FAINT]].map(([text, color]) => lineKey(text, color)),
    color: node => pairState(node, pair) ? STATE_COLORS[pairState(node, pair).name] || INK : FAINT,
    tooltip: node => `${node.label}: ${describeState(node, pair)}`,
    note: node => !isTip(node) && pairState(node, pair) && isNew(node) ? {text: describeState(node, pair), color: INK} : null,
    tag: node => pairState(node, pair)?.name ?? "",
  });
}
