// The views of a family's structure: as one node has it, or coloured by a measure of each site.
const CHANGE_COLORS = {
  compensatory: "#0072b2", "half-compensatory": "#009e73", "pair broken": "#d55e00", "other change": "#7a4f9e", inserted: "#555d66",
};

function moleculeView(node) {
  const measure = byId("measure").value;
  if (measure === "node" && /[^-]/.test(node.sequence ?? "")) return nodeView(node);
  if (measure === "node" || measure === "conservation") return conservationView();
  const [title, meaning, values] = measure === "uncertainty"
    ? ["Uncertainty of the ancestors", "mean chance that an ancestor's base is wrong", data.sites.uncertainty]
    : ["Substitutions over the whole tree", "expected substitutions at a site", data.sites.change];
  const most = largest(consensusSites.map(site => values[site])) || 1;
  return consensusView(title, [rampKey(meaning, most)], site => ({
    color: shade(values[site], most), dark: values[site] / most > 0.16, tooltip: values[site].toFixed(2),
  }));
}

// nodeView draws all of a node's likeliest bases and no others, coloured by their changes since its parent.
function nodeView(node) {
  const bottom = node.sequence, top = node.detailed ? nodes[node.parent].sequence : bottom, isUnread = unreadOn(node);
  const sites = allSites.filter(site => bottom[site] !== "-"), doubtful = new Set(doubtsOf(node).flatMap(doubt => doubt.sites));
  const kindAt = site => top[site] === bottom[site] || isUnread(site) ? "" : changeKind(top, bottom, site, isUnread);
  const isUnsure = site => doubtful.has(site) || isTip(node) && isUnread(site) && top[site] !== "-", kinds = new Set(sites.map(kindAt));
  const look = site => {
    const kind = kindAt(site), change = kind === "inserted" ? kind : kind && `${top[site]} to ${bottom[site]}, ${kind}`;
    return {color: CHANGE_COLORS[kind] ?? PLAIN, dark: Boolean(kind), text: isUnsure(site) ? bottom[site].toLowerCase() : bottom[site],
      tooltip: [change, isUnsure(site) && (isTip(node) ? "not read" : "doubtful")].filter(Boolean).join(", ")};
  };
  const key = Object.entries(CHANGE_COLORS).filter(([kind]) => kinds.has(kind)).map(([kind, color]) => discKey(kind, color));
  if (key.length) key.unshift({text: `Since ${nodes[node.parent].name}:`});
  if (sites.some(isUnsure)) key.push(letterKey(isTip(node) ? "not read" : "doubtful", "acgu", INK));
  return {title: `The ${isTip(node) ? "molecule of " + fullName(node) : "likeliest molecule at " + node.label}`, key, sites, look, letter: site => bottom[site],
    leftOut: {text: "deleted on its branch", color: MISMATCH, has: site => top[site] !== "-" && !isUnread(site)}};
}

function changeKind(top, bottom, site, isUnread) {
  if (top[site] === "-") return "inserted";
  if (!pairAt.has(site) || data.pairs[pairAt.get(site)].some(isUnread)) return "other change";
  const [from, to] = [top, bottom].map(sequence => data.pairs[pairAt.get(site)].map(i => sequence[i]).join(""));
  if (!(from in STATE_COLORS) || to.includes("-")) return "other change";
  if (!(to in STATE_COLORS)) return "pair broken";
  return from[0] !== to[0] && from[1] !== to[1] ? "compensatory" : "half-compensatory";
}
