// The page of rnamf fold.
const chanceKey = () => rampKey("probability of a pair", 1, 0.5);
const describePair = k => `pair ${pairName(k)}, probability ${data.evidence[k].p.toFixed(2)}`;
const hasGiven = data.others.some(arc => arc.given) || data.evidence.some(pair => pair.fate);

function chanceLook(site) {
  const k = pairAt.get(site);
  if (k === undefined) return {color: UNPAIRED};
  return {color: ramp(data.evidence[k].p), dark: data.evidence[k].p > 0.4, tooltip: describePair(k)};
}

function otherArc({sites, p, given}) {
  const chance = p > 0 ? p.toFixed(2) : "under 0.05";
  return {sites, color: given ? CHOSEN : ramp(p), dashed: given, tooltip: `${given ? "given pair" : "pair"} ${sitesName(sites)}, probability ${chance}`};
}

function drawAlternatives() {
  const mark = newMark(), paired = new Set(data.others.flatMap(arc => arc.sites)), common = new Set(consensusSites);
  showKey("arcs", "Predicted pairs, and below them the alternatives", [chanceKey(), ...hasGiven ? [lineKey("given, and dropped", CHOSEN, "4 2")] : []]);
  const shapesOf = drawArcs("arcs", {
    sites: allSites.filter(site => common.has(site) || paired.has(site)), letter: site => data.consensus[site], below: data.others.map(otherArc),
    above: data.pairs.map((sites, k) => ({sites, pair: k, color: ramp(data.evidence[k].p), tooltip: describePair(k)})),
  }, mark);
  zoomFigure("arcs", "arc-zoom");
  return pairs => mark.replaceChildren(...pairs.flatMap(shapesOf));
}

showFrame();
setTable("pairs", ["pair", "probability", ...hasGiven ? ["given"] : [], "can pair", "both, one, broken"],
  data.evidence.map(({p, fate, canonical, changes}, k) => [html("button", {"data-pair": k}, pairName(k)), p.toFixed(2),
    ...hasGiven ? [fate] : [], `${Math.round(100 * canonical)}%`, changes.join(", ")]));
wirePairPage(() => {
  const view = byId("measure").value === "conservation" ? conservationView() : consensusView("The predicted structure", [chanceKey()], chanceLook);
  const markers = [drawStructure(view), drawAlternatives()];
  return pairs => markers.forEach(mark => mark(pairs));
});
byId("arc-zoom").addEventListener("input", () => zoomFigure("arcs", "arc-zoom"));
