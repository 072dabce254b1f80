// A family's tree, drawn once by the changes on its branches and once by the states of a pair.
const KINDS = ["substitutions", "pair-breaking", "pair-restoring", "through GU", "double", "inserted", "deleted"];
const INSERTED = KINDS.indexOf("inserted"), DELETED = KINDS.indexOf("deleted");
const kindTitle = kind => kind >= INSERTED ? `bases likely ${KINDS[kind]}` : `expected ${KINDS[kind]}${kind ? " changes" : ""}`;

const NOTES = {
  names: node => ({text: isTip(node) ? "" : shorten(node.name, 9, 70), needsRoom: true}),
  supports: supportNote,
  indels: ({values}) => ({text: [values[INSERTED] && `+${values[INSERTED]}`, values[DELETED] && `−${values[DELETED]}`].filter(Boolean).join(" "), color: INK}),
  none: () => null,
};
const NOTE_KEYS = {supports: data.supports ? STRETCHED : "Numbers are supports.", indels: "Numbers are bases inserted (+) and deleted (−)."};

function drawChangeTree() {
  const kind = byId("kind").selectedIndex, most = largest(nodes.map(n => n.values[kind])) || 1, notes = byId("notes").value;
  return drawTree("tree", {
    title: "Changes on each branch", note: NOTES[notes],
    key: [rampKey(kindTitle(kind), most), ...notes in NOTE_KEYS ? [{text: NOTE_KEYS[notes]}] : []],
    color: node => node.index ? shade(node.values[kind], most) : MUTED,
    tooltip: node => node.index ? `${fullName(node)}: ${node.values[kind].toFixed(2)}` : `${node.name}, the root`,
  });
}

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

function drawPairTree(pair) {
  const isNew = node => !node.index || pairState(node, pair)?.name !== pairState(nodes[node.parent], pair)?.name;
  return drawTree("pair-tree", {
    title: `The likeliest states of pair ${pairName(pair)}`,
    key: [...Object.entries(STATE_COLORS), ["mismatch", INK], ["absent", FAINT]].map(([text, color]) => lineKey(text, color)),
    color: node => pairState(node, pair) ? STATE_COLORS[pairState(node, pair).name] || INK : FAINT,
    tooltip: node => `${fullName(node)}: ${describeState(node, pair)}`,
    note: node => !isTip(node) && pairState(node, pair) && isNew(node) ? {text: describeState(node, pair), color: INK} : null,
    tag: node => pairState(node, pair)?.name ?? "",
  });
}
