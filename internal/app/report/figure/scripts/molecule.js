// The views of one node's molecule, with all its likeliest bases and no others. drawing.js says what a view holds.
const DOUBT_COLORS = [[50, "#f08a4b"], [80, "#fcc17a"], [95, "#fdeeb0"]];  // under some percentages
const CHANGE_COLORS = {
  compensatory: "#8fd0f5", "half-compensatory": "#8fe0bd", "pair broken": "#f59a6b", "other change": "#d5bff0", inserted: FAINT,
};

// unreadOn returns a test for the sites at which the data show nothing of a node's branch.
function unreadOn(node) {
  const bits = bytes(node.unread);
  return site => Boolean(bits[site >> 3] >> (site & 7) & 1);
}

// ownPositions counts a molecule's bases from 1, by site.
function ownPositions(node) {
  let bases = 0;
  return allSites.map(site => bases += node.sequence[site] !== "-");
}

function ownView(node, key, look) {
  const positions = ownPositions(node), letter = site => node.sequence[site];
  return {
    title: isTip(node) ? `The molecule of ${node.label}` : `The likeliest molecule at ${node.label}`, key, look, letter,
    sites: allSites.filter(site => letter(site) !== "-"), leftOut: {has: () => false},
    numbers: {of: site => positions[site], text: "Numbers count its own bases."},
  };
}

// probabilityView is of an ancestor.
function probabilityView(node) {
  const percents = bytes(node.sureness), key = DOUBT_COLORS.map(([under, color]) => discKey(`under ${under / 100}`, color));
  const look = site => ({color: DOUBT_COLORS.find(([under]) => percents[site] < under)?.[1], tooltip: `probability ${(percents[site] / 100).toFixed(2)}`});
  return ownView(node, keyRow("Probability of a base:", key.reverse()), look);
}

function changesView(node) {
  const bottom = node.sequence, top = node.detailed ? nodes[node.parent].sequence : bottom, isUnread = unreadOn(node);
  const kindAt = site => top[site] === bottom[site] || bottom[site] === "-" || isUnread(site) ? "" : changeKind(top, bottom, site, isUnread);
  const isGuessed = site => isTip(node) && isUnread(site) && top[site] !== "-" && bottom[site] !== "-", kinds = new Set(allSites.map(kindAt));
  const look = site => {
    if (isGuessed(site)) return {text: bottom[site].toLowerCase(), ink: GREY, tooltip: "not read"};
    const kind = kindAt(site);
    return {color: CHANGE_COLORS[kind], tooltip: kind === "inserted" ? kind : kind && `${top[site]} to ${bottom[site]}, ${kind}`};
  };
  const changes = Object.entries(CHANGE_COLORS).filter(([kind]) => kinds.has(kind)).map(([kind, color]) => discKey(kind, color));
  const key = node.detailed ? keyRow(`Since ${nodes[node.parent].name}:`, changes.length ? changes : [{text: "no base has changed."}]) : [];
  if (allSites.some(isGuessed)) key.push(letterKey("not read", "acgu", GREY));
  return {...ownView(node, key, look), leftOut: {text: "deleted on its branch", color: RED, has: site => top[site] !== "-" && !isUnread(site)}};
}

function changeKind(top, bottom, site, isUnread) {
  if (top[site] === "-") return "inserted";
  if (!pairAt.has(site) || data.pairs[pairAt.get(site)].some(isUnread)) return "other change";
  const [from, to] = [top, bottom].map(sequence => data.pairs[pairAt.get(site)].map(i => sequence[i]).join(""));
  if (!canPair(from) || to.includes("-")) return "other change";
  if (!canPair(to)) return "pair broken";
  return from[0] !== to[0] && from[1] !== to[1] ? "compensatory" : "half-compensatory";
}

const canPair = letters => ["pair", "wobble"].includes(bondOf(letters));

// moleculeViews has those that the data on a node allow, the default first.
const moleculeViews = node => ({
  ...node.sureness && {probability: () => probabilityView(node)},
  ...(node.detailed || isTip(node)) && {changes: () => changesView(node)},
  none: () => ownView(node, [], () => ({})),
});
