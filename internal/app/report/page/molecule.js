// A family's structure: as one node has it, or coloured by a measure of each site.
const CHANGE_COLORS = {
  compensatory: "#0072b2", "half-compensatory": "#009e73", "pair broken": "#d55e00", "other change": "#7a4f9e", "gained": "#555d66",
};

function drawMolecule(branch) {
  const measure = byId("measure").value, node = nodes[branch], parent = nodes[node.parent];
  const ofNode = measure === "branch" && node.sequence && parent.sequence;
  byId("structure-title").textContent = ofNode ? `The molecule at ${node.name}` : "Where in the molecule";
  byId("letters-note").textContent = ofNode ? `Letters are the likeliest bases of ${node.name}, and colours are changes since ${parent.name}.` +
    (node.unread ? " Small letters were not read." : "")
    : "Letters are the tips' commonest bases.";
  if (ofNode) {
    const isUnread = unreadOn(node);
    return drawStructure(keyLegend(Object.entries(CHANGE_COLORS)), site => changeLook(parent.sequence, node.sequence, site, isUnread),
      k => data.pairs[k].some(site => node.sequence[site] === "-") ? {color: PLAIN} : plainBond(k));
  }
  const [title, values] = measure === "uncertainty" ? ["mean chance that an ancestor's base is wrong", data.sites.uncertainty]
    : ["expected substitutions at a site", data.sites.change];
  const most = largest(drawnSites.map(site => values[site])) || 1;
  return drawStructure(rampLegend(title, most), site => ({
    letter: data.consensus[site], color: shade(values[site], most), dark: values[site] / most > 0.16, tooltip: values[site].toFixed(2),
  }), plainBond);
}

function changeLook(top, bottom, site, isUnread) {
  if (isUnread(site)) return {letter: bottom[site] === "-" ? "·" : bottom[site].toLowerCase(), color: "#fff", tooltip: "not read"};
  if (bottom[site] === "-") return {letter: "·", color: "#fff", tooltip: top[site] === "-" ? "absent" : `${top[site]} lost`};
  if (top[site] === bottom[site]) return {letter: bottom[site], color: PLAIN};
  const kind = changeKind(top, bottom, site, isUnread);
  return {letter: bottom[site], color: CHANGE_COLORS[kind], dark: true, tooltip: `${top[site]} to ${bottom[site]}, ${kind}`};
}

function changeKind(top, bottom, site, isUnread) {
  if (top[site] === "-") return "gained";
  if (!pairAt.has(site) || data.pairs[pairAt.get(site)].some(isUnread)) return "other change";
  const [from, to] = [top, bottom].map(sequence => data.pairs[pairAt.get(site)].map(i => sequence[i]).join(""));
  if (!(from in STATE_COLORS) || to.includes("-")) return "other change";
  if (!(to in STATE_COLORS)) return "pair broken";
  return from[0] !== to[0] && from[1] !== to[1] ? "compensatory" : "half-compensatory";
}
