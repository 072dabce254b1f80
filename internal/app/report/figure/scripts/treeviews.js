// The views of a tree. tree.js says what a view holds.
const KINDS = ["substitutions", "pair-breaking", "pair-restoring", "through GU", "double", "inserted", "deleted"];
const INSERTED = KINDS.indexOf("inserted"), DELETED = KINDS.indexOf("deleted");
const kindTitle = kind => kind >= INSERTED ? `bases likely ${KINDS[kind]}` : `expected ${KINDS[kind]}${kind ? " changes" : ""}`;
const hasSupports = nodes.some(node => node.support || node.forced), knownKinds = KINDS.slice(0, nodes[0].values?.length ?? 0);

function supportTooltip(node) {
  if (isTip(node) || !node.support && !node.forced) return node.label;
  return `${node.label}: ${node.forced ? "forced by the constraint" : `support ${node.support}${replicatesText(node)}`}`;
}

function supportColors() {
  const {sure, doubtful} = data.supports;
  const grades = [[`${sure} or more`, BLUE], [`${doubtful} to ${sure - 1}`, "#56b4e9"], [`under ${doubtful}`, CHOSEN]];
  return {
    title: "The tree, with its supports", isColored: true, key: keyRow("Support:", grades.map(grade => lineKey(...grade))), tooltip: supportTooltip,
    color: node => node.support ? grades[(node.support < sure) + (node.support < doubtful)][1] : MUTED,
  };
}

function changeColors(kind) {
  const most = largest(nodes.map(node => node.values[kind])) || 1;
  return {
    title: "Changes on each branch", isColored: true, key: [rampKey(kindTitle(kind), most)],
    color: node => node.index ? shade(node.values[kind], most) : MUTED,
    tooltip: node => node.index ? `${node.label}: ${node.values[kind].toFixed(2)}` : node.label,
  };
}

// TREE_COLORS and TREE_NOTES have the choices that the data allow, the default first.
const TREE_COLORS = {
  ...data.supports && hasSupports && {support: supportColors},
  none: () => ({title: "The tree", key: [], color: () => INK, tooltip: supportTooltip}),
  ...Object.fromEntries(knownKinds.map((name, kind) => [name.replace(" ", "-"), () => changeColors(kind)])),
};

const indelText = ({values}) => [values[INSERTED] && `+${values[INSERTED]}`, values[DELETED] && `−${values[DELETED]}`].filter(Boolean).join(" ");
const TREE_NOTES = {
  ...hasSupports && {supports: {
    note: node => ({text: node.forced ? "forced" : node.support, color: isDoubtful(node) ? "#b34700" : INK}),
    meaning: `Numbers are supports${data.supports ? `; ${data.supports.sure} stands for ${data.supports.surePercent}% of the replicates` : ""}.`,
  }},
  none: {note: () => null},
  ...nodes[0].name && {names: {note: node => isTip(node) || !node.index && isUnrooted ? null : {text: node.name}}},
  ...knownKinds.includes("deleted") && {
    indels: {note: node => ({text: indelText(node), color: INK}), meaning: "Numbers are bases inserted (+) and deleted (−)."},
  },
};

function treeView(colors, notes) {
  const view = TREE_COLORS[colors](), {note, meaning} = TREE_NOTES[notes];
  return {...view, note, key: meaning ? [...view.key, {text: meaning}] : view.key};
}
