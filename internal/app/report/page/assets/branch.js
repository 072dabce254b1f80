// The report of one branch.
const BASE_STYLES = [["A", "#009e73", "none"], ["C", "#0072b2", "6 3"], ["G", "#1b1f23", "2 2"], ["U", "#d55e00", "9 3 2 3"]];
const CURVES_SHOWN = 8;

function showBranch(index) {
  const node = nodes[index], parent = nodes[node.parent];
  byId("branch-title").textContent = parent ? `Branch from ${parent.name} to ${isTip(node) ? node.label : fullName(node)}` : "The root has no branch";
  byId("branch-values").hidden = !parent;
  setTable("branch-values", ["length", ...KINDS.slice(0, INSERTED), "compensatory", "half"],
    [[short(node.length), ...node.values.slice(0, INSERTED).map(v => v.toFixed(2)), ...node.compensation]]);
  byId("branch-note").textContent = !parent ? "Choose a branch in the tree, to see here what happened on it."
    : node.detailed ? "Sites count only where both ends of the branch have a base, and it was read."
    : `This family is too large for the page to detail every branch. Use: rnamf report DIR --branch ${shellWord(node.name)}`;
  byId("branch-detail").hidden = !node.detailed;
  if (!node.detailed) return;
  showSequences(parent.sequence, node.sequence, unreadOn(node));
  showChanges(node);
  showIndels(node);
  const sites = node.curveSites || [], pages = [];
  for (let i = 0; i < sites.length; i += CURVES_SHOWN) {
    pages.push(html("option", {}, `${i + 1}–${Math.min(sites.length, i + CURVES_SHOWN)} of ${sites.length}, most changed first`));
  }
  byId("curve-page").replaceChildren(...(pages.length ? pages : [html("option", {}, "none")]));
  showCurves(node);
}

function showSequences(top, bottom, isUnread) {
  const box = byId("sequences"), width = Math.max(20, Math.floor((box.clientWidth - 100) / 73) * 10), lines = [];
  const sites = allSites.filter(i => top[i] !== "-" || bottom[i] !== "-");
  for (let start = 0; start < sites.length; start += width) {
    const part = sites.slice(start, start + width);
    const row = sequence => part.map(i => top[i] === bottom[i] || isUnread(i) ? sequence[i] : html("mark",
      {title: `site ${siteName(i)}`, class: top[i] === "-" || bottom[i] === "-" ? "indel" : ""}, sequence[i]));
    lines.push(html("div", {}, start ? "\n" : "", String(part[0] + 1).padEnd(9), part.map(i => data.structure[i]).join(""),
      "\nrootward ", row(top), "\ntipward  ", row(bottom)));
  }
  box.replaceChildren(...lines);
  box.normalize();
}

function showChanges(node) {
  const changes = node.changes || [];
  byId("changes-title").textContent = !node.allChanges ? "No pair is likely to have changed"
    : changes.length < node.allChanges ? `Pairs that changed (${changes.length} of ${node.allChanges}; pair_changes.tsv has all)` : "Pairs that changed";
  const route = change => {
    const steps = change.s.split(",");
    return change.r.split(">").map((state, i) => i ? ` → ${state} (${steps[i - 1]})` : state).join("") || "no single one";
  };
  byId("changes").hidden = !changes.length;
  setTable("changes", ["pair", "from (prob.)", "to (prob.)", "changes", "likeliest route (expected steps)"], changes.map(c => [
    html("button", {"data-pair": c.k}, pairName(c.k)), `${c.e.slice(0, 2)} ${c.n[0].toFixed(2)}`, `${c.e.slice(2)} ${c.n[1].toFixed(2)}`, c.n[2].toFixed(2), route(c)]));
}

function showIndels({indels = []}) {
  byId("indels-title").textContent = indels.length ? "Insertions and deletions, marked blue above" : "No insertion or deletion is likely";
  byId("indels").hidden = !indels.length;
  setTable("indels", ["kind", "columns", "bases", "probability", "it takes"], indels.map(indel => [
    indel.in ? "insertion" : "deletion", rangeName(indel.sites), String(indel.n), indel.p.toFixed(2), indel.lost ?? ""]));
}

// smoothPath joins evenly spaced values by cubics that never overshoot them, after Fritsch and Butland (1984).
function smoothPath(width, ys) {
  const step = width / (ys.length - 1), rises = ys.slice(1).map((y, k) => y - ys[k]);
  const slopes = ys.map((_, k) => k > 0 && k < rises.length && rises[k - 1] * rises[k] > 0 ? 2 / (1 / rises[k - 1] + 1 / rises[k]) : 0);
  slopes[0] = 2 * rises[0] - slopes[1];
  slopes[rises.length] = 2 * rises.at(-1) - slopes.at(-2);
  return `M0 ${ys[0]}` + rises.map((_, k) =>
    `C${(k + 1 / 3) * step} ${ys[k] + slopes[k] / 3} ${(k + 2 / 3) * step} ${ys[k + 1] - slopes[k + 1] / 3} ${(k + 1) * step} ${ys[k + 1]}`).join("");
}

const showCurves = node => showFigure("curves", medium => drawCurves(medium, node));

function drawCurves(medium, node) {
  const first = CURVES_SHOWN * byId("curve-page").selectedIndex, sites = (node.curveSites || []).slice(first, first + CURVES_SHOWN);
  const whole = medium.width, across = Math.min(4, Math.floor(whole / 140)), cell = whole / across;
  const figure = {title: `Probability of each base along the branch to ${node.name}`, width: whole};
  if (!sites.length) return {...figure, key: [], height: 24, shapes: label(8, 16, "No site is likely to have changed on this branch.", {fill: MUTED})};
  const values = bytes(node.curves), width = cell - 32, height = 72, small = {"font-size": 10, fill: MUTED};
  const panels = sites.map((site, i) => {
    const curves = BASE_STYLES.map(([, color, dash], base) => stroke(smoothPath(width, Array.from({length: data.points}, (_, k) =>
      height * (1 - values[((first + i) * data.points + k) * 4 + base] / 250))), color, 2, {"stroke-dasharray": dash}));
    const partner = pairAt.has(site) ? `, with ${data.pairs[pairAt.get(site)].find(other => other !== site) + 1}` : ", unpaired";
    return svg("g", {transform: `translate(${22 + i % across * cell} ${22 + Math.floor(i / across) * 114})`},
      label(0, -7, `${siteName(site)}${partner}`, {"font-size": 11}), svg("rect", {width, height, fill: "none", stroke: FAINT}),
      label(-5, 4, "1", {...small, "text-anchor": "end"}), label(-5, height + 3, "0", {...small, "text-anchor": "end"}),
      label(0, height + 13, "rootward", small), label(width, height + 13, "tipward", {...small, "text-anchor": "end"}), curves);
  });
  return {...figure, key: BASE_STYLES.map(style => lineKey(...style)), height: 114 * Math.ceil(sites.length / across), shapes: panels};
}
