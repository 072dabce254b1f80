// The drawing of a tree.
const BREAKER = "#c1121f";
const HALOED = {stroke: "#fff", "stroke-width": 2.5, "stroke-linejoin": "round", "paint-order": "stroke", "pointer-events": "none"};

// shorten cuts a text to some width.
function shorten(text, size, width) {
  let letters = [...text].slice(0, 120);
  if (textWidth(text, size) <= width) return text;
  while (letters.length > 1 && textWidth(letters.join("") + "…", size) > width) letters = letters.slice(0, -Math.ceil(letters.length / 20));
  return letters.join("") + "…";
}

function leafText(node) {
  if (isTip(node)) return node.note ? `${node.note}, ${node.name}` : node.name;
  const first = nodes.slice(node.index, node.end).find(isTip);
  return `${node.tips} tips, with ${first.note || first.name}`;
}

// treeGeometry places the visible nodes. tagRoom is kept between a tip and its name.
function treeGeometry(id, tagRoom) {
  const overview = byId("overview").checked, {shown, leaves} = visibleNodes(overview), width = figureWidth(id), top = 14, left = tagRoom ? 46 : 24;
  const row = overview ? Math.min(30, 720 / leaves.length) : Math.max(15, Math.min(44, 560 / leaves.length)), isNamed = row >= 11;
  const texts = new Map(leaves.map(leaf => [leaf, isNamed ? shorten(leafText(leaf), 11, 0.55 * width) : ""]));
  const deepest = nodes[0].deepest || 1, room = leaf => width - left - 14 - tagRoom - textWidth(texts.get(leaf), 11);
  const scale = leaves.reduce((most, leaf) => Math.min(most, room(leaf) / Math.max(leaf.deepest, deepest / 100)), Infinity);
  const rows = new Map(shown.map(node => [node, node.row]));
  const x = depth => +(left + depth * scale).toFixed(1), y = node => +(top + (rows.get(node) + 0.5) * row).toFixed(1);
  const reach = node => `M${node.index ? x(nodes[node.parent].depth) : left - 10} ${y(node)}H${x(node.depth) + 0.5}`;
  return {shown, texts, rows, width, height: 2 * top + row * leaves.length, row, isNamed, scale, x, y, reach, thick: Math.max(1, Math.min(4, row / 4))};
}

function drawLeaf(node, {x, y, row, texts}, tag) {
  const end = x(node.deepest), half = Math.min(8, 0.4 * row), parts = [];
  if (!isTip(node)) parts.push(svg("path", {class: "folded", d: `M${x(node.depth)} ${y(node)}L${end + 4} ${y(node) - half}v${2 * half}z`, fill: PLAIN, stroke: "#8b939c"}));
  if (tag && isTip(node)) parts.push(label(end + 8, y(node) + 4, tag(node), {"font-size": 11, "font-weight": 700}));
  return [...parts, label(end + (tag ? 32 : 8), y(node) + 4, texts.get(node), {"font-size": 11, ...!isTip(node) && {"font-style": "italic"}})];
}

// drawNotes writes a note above the tipward end of each branch, the largest clades first, wherever it hides no other.
// One that needs room is left off a very short branch, where it would hide the tree.
function drawNotes({shown, scale, x, y}, note) {
  const size = 9, placed = [], labels = [];
  for (const node of [...shown].sort((a, b) => b.tips - a.tips).slice(0, 2000)) {
    const {text, color, needsRoom} = note(node) ?? {};
    if (!text || needsRoom && node.index && node.length * scale < 7) continue;
    const right = Math.max(x(node.depth) - 2, textWidth(text, size) + 1), box = {left: right - textWidth(text, size), right, y: y(node) - 4};
    if (placed.some(other => Math.abs(other.y - box.y) < size && other.left < box.right + 2 && box.left < other.right + 2)) continue;
    placed.push(box);
    labels.push(label(right, box.y, text, {...HALOED, "font-size": size, "text-anchor": "end", fill: color ?? MUTED, class: "note"}));
  }
  return labels;
}

const STRETCHED = `Supports are stretched: ${data.supports?.sure} stands for ${data.supports?.surePercent}% of the replicates.`;
const supportNote = node => ({text: node.forced ? "forced" : node.support, color: isDoubtful(node) ? CHOSEN : MUTED});

// drawTree takes for each node a colour, a tooltip and a note, and optionally a tag for each tip.
// It returns a function that marks the chosen node, and perhaps the matches of a search, a clade and some of its branches.
function drawTree(id, {title, key, color, tooltip, note, tag}) {
  const geometry = treeGeometry(id, tag ? 24 : 0), {shown, texts, rows, width, row, isNamed, scale, x, y, reach, thick} = geometry;
  const joins = shown.filter(node => !texts.has(node)).map(n => `M${x(n.depth)} ${y(nodes[n.children[0]])}V${y(nodes[n.children.at(-1)])}`);
  const branches = shown.map(node => svg("g", {"data-node": node.index}, svg("title", {}, tooltip(node)),
    stroke(reach(node), "#fff", Math.min(row, 10), {"stroke-opacity": 0, "stroke-linecap": "square"}), stroke(reach(node), color(node), thick),
    isNamed && texts.has(node) ? drawLeaf(node, geometry, tag) : []));
  const bar = roundStep(30 / scale), under = newMark(), over = newMark();
  showKey(id, title, [...key, {text: `length ${short(bar)}`, width: bar * scale, swatch: stroke(`M0 -3v3h${bar * scale}v-3`, INK, 1.2, {class: "scale-bar"})}]);
  figure(id, width, geometry.height, under, stroke(joins.join(""), "#8b939c", Math.min(1, thick / 2)), branches, isNamed ? drawNotes(geometry, note) : [], over);
  const halos = (indices, paint, kind) => indices.map(i => nodes[i]).filter(node => rows.has(node)).slice(0, 2000)
    .map(node => stroke(reach(node), paint, thick + 8, {class: kind, "stroke-opacity": 0.45, "stroke-linecap": "round"}));
  const shade = node => {
    const inside = shown.filter(other => other.index >= node.index && other.index < node.end && texts.has(other));
    const start = x(nodes[node.parent].depth) - 3, top = y(inside[0]) - row / 2;
    return svg("rect", {class: "clade", x: start, y: top, width: width - start, height: y(inside.at(-1)) + row / 2 - top, fill: "#fff3c4"});
  };
  const nameOf = node => {
    const name = shorten(node.name, 11, 150), right = Math.max(x(node.depth) - 2, textWidth(name, 13));
    return label(right, y(node) - 5, name, {...HALOED, "stroke-width": 6, "font-size": 11, "font-weight": 700, "text-anchor": "end", fill: CHOSEN});
  };
  return ({chosen, matches = [], hasClade = false, breakers = []}) => {
    const node = nodes[chosen], [halo] = halos([chosen], CHOSEN, "chosen");
    if (!halo) return;
    under.replaceChildren(...hasClade ? [shade(node)] : [], ...halos(matches, "#56b4e9", "match"), ...halos(breakers, BREAKER, "breaker"),
      ...breakers.length ? [] : [halo]);
    over.replaceChildren(svg("circle", {cx: x(node.depth), cy: y(node), r: 4, fill: "#fff", stroke: CHOSEN, "stroke-width": 2, "pointer-events": "none"}),
      ...texts.has(node) && isNamed ? [] : [nameOf(node)]);
    reveal(byId(id), over.firstChild);
  };
}
