// The tree, drawn once by expected substitutions and once by the states of a pair.
const nodes = data.nodes;
for (const [i, node] of nodes.entries()) {
  node.children = [];
  node.depth = i ? nodes[node.parent].depth + node.length : 0;
  if (i) nodes[node.parent].children.push(i);
}
const tips = nodes.filter(node => !node.children.length);
tips.forEach((tip, rank) => { tip.row = rank; });
for (const node of [...nodes].reverse()) {
  if (node.children.length) node.row = (nodes[node.children[0]].row + nodes[node.children.at(-1)].row) / 2;
}
const fullName = node => node.note ? `${node.name} (${node.support ? "support " : ""}${node.note})` : node.name;
const isDoubtful = node => Boolean(data.supports) && node.support < data.supports.doubtful;

const TREE_WIDTH = 680, TREE_TOP = 6;
for (const tip of tips) {
  const whole = [...fullName(tip)];
  tip.label = whole.length > 58 ? whole.slice(0, 57).join("") + "…" : whole.join("");
  tip.labelWidth = textWidth(tip.label, 11);
}

// drawTree takes a colour and a tooltip for each node, and optionally a short tag to print at it, or else its support.
// It returns a function that marks the chosen branch and any others.
function drawTree(id, {legend, color, tooltip, tag}) {
  const overview = byId("overview").checked;
  const row = overview ? Math.min(30, 720 / tips.length) : Math.max(14, Math.min(44, 560 / tips.length)), named = row >= 11;
  const left = tag ? 50 : 14, height = TREE_TOP + row * tips.length + 34, deepest = largest(nodes.map(n => n.depth)) || 1;
  const room = tip => TREE_WIDTH - left - 16 - (named ? Math.min(420, tip.labelWidth) + (tag ? 26 : 0) : 0);
  const scale = tips.reduce((most, tip) => Math.min(most, room(tip) / Math.max(tip.depth, deepest / 100)), Infinity);
  const x = node => +(left + node.depth * scale).toFixed(1), y = node => +(TREE_TOP + (node.row + 0.5) * row).toFixed(1);
  const reach = node => `M${x(nodes[Math.max(0, node.parent)])} ${y(node)}H${x(node) + 0.5}`;
  const joins = nodes.filter(n => n.children.length).map(n => `M${x(n)} ${y(nodes[n.children[0]])}V${y(nodes[n.children.at(-1)])}`);
  const thick = Math.max(1, Math.min(4, row / 4)), marks = svg("g", {}), supports = [];
  const branches = nodes.map((node, i) => {
    const group = svg("g", {"data-node": i}, svg("title", {}, tooltip(node)),
      stroke(reach(node), "#fff", Math.min(row, 10), {"stroke-opacity": 0, "stroke-linecap": "square"}), stroke(reach(node), color(node), thick));
    const text = tag && named ? tag(node) : "";
    if (named && !node.children.length) {
      if (text) group.append(label(x(node) + 8, y(node) + 4, text, {"font-size": 11, "font-weight": 700}));
      group.append(label(x(node) + (tag ? 34 : 8), y(node) + 4, node.label, {"font-size": 11}));
    } else if (text && row >= 28) {
      group.append(label(x(node) - 3, y(node) - 7, text, {"font-size": 10, "text-anchor": "end", stroke: "#fff", "stroke-width": 3, "paint-order": "stroke"}));
    } else if (named && !tag && node.support) {
      supports.push(label(x(node) - 2, y(node) - 3.5, node.support, {"font-size": 8, "text-anchor": "end", fill: isDoubtful(node) ? CHOSEN : MUTED,
        stroke: "#fff", "stroke-width": 2, "paint-order": "stroke", class: "support", "pointer-events": "none"}));
    }
    return group;
  });
  const bar = roundStep(deepest / 10);
  showLegend(id, legend);
  figure(id, TREE_WIDTH, height, marks, stroke(joins.join(""), "#8b939c", Math.min(1, thick / 2)), branches, supports,
    stroke(`M${left} ${height - 14}h${bar * scale}`, INK, 1.5), label(left + bar * scale + 6, height - 10, `length ${short(bar)}`, {"font-size": 11}));
  return (chosen, others = []) => {
    const halo = (i, paint) => stroke(reach(nodes[i]), paint, thick + 8, {"stroke-opacity": 0.45, "stroke-linecap": "round"});
    marks.replaceChildren(...others.slice(0, 2000).map(i => halo(i, "#56b4e9")), halo(chosen, CHOSEN));
    reveal(byId(id), marks.lastChild);
  };
}

const KINDS = ["substitutions", "pair-breaking", "pair-restoring", "through GU", "double"];

function drawChangeTree() {
  const kind = byId("kind").selectedIndex, most = largest(nodes.map(n => n.values[kind])) || 1;
  return drawTree("tree", {
    legend: rampLegend(`expected ${kind ? KINDS[kind] + " changes" : KINDS[0]} on a branch`, most),
    color: node => shade(node.values[kind], most),
    tooltip: node => `${fullName(node)}: ${node.values[kind].toFixed(2)}`,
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
  return drawTree("pair-tree", {
    legend: keyLegend([...Object.entries(STATE_COLORS), ["mismatch", INK], ["absent", FAINT]]),
    color: node => pairState(node, pair) ? STATE_COLORS[pairState(node, pair).name] || INK : FAINT,
    tooltip: node => `${fullName(node)}: ${describeState(node, pair)}`,
    tag: node => !pairState(node, pair) ? "" : node.children.length ? describeState(node, pair) : pairState(node, pair).name,
  });
}

// stepBranch returns the branch that an arrow key leads to.
function stepBranch(from, key) {
  const to = {ArrowUp: from - 1, ArrowDown: from + 1, ArrowLeft: nodes[from].parent, ArrowRight: nodes[from].children[0]}[key];
  return to > 0 && to < nodes.length ? to : from;
}
