// The page of rnamf fold.
const hasGiven = data.others.some(arc => arc.given) || data.evidence.some(pair => pair.fate);

function otherArc({sites, p, given}) {
  const chance = p > 0 ? p.toFixed(2) : "under 0.05";
  return {sites, color: given ? CHOSEN : ramp(p), dashed: given, tooltip: `${given ? "given pair" : "pair"} ${sitesName(sites)}, probability ${chance}`};
}

function drawAlternatives(medium) {
  const paired = new Set(data.others.flatMap(arc => arc.sites)), common = new Set(consensusSites);
  const arcs = drawArcs(medium, {
    sites: allSites.filter(site => common.has(site) || paired.has(site)), letter: site => data.consensus[site], numbers: columnNumbers,
    above: data.pairs.map((sites, k) => ({sites, pair: k, color: ramp(data.chances[k]), tooltip: describeChance(k)})),
    below: data.others.map(otherArc),
  });
  const key = [chanceKey(), ...hasGiven ? [lineKey("given, and dropped", CHOSEN, "4 2")] : [], {text: columnNumbers.text}];
  return {title: "Predicted pairs, and below them the alternatives", key, ...arcs};
}

function showAlternatives() {
  const {marksOf} = showFigure("arcs", drawAlternatives, zoomOf("arc-zoom"));
  return pairs => setMarks("arcs", "under", pairs.flatMap(marksOf));
}

showFrame();
setTable("pairs", ["pair", "probability", ...hasGiven ? ["given"] : [], "can pair", "both, one, broken"],
  data.evidence.map(({fate, canonical, changes}, k) => [html("button", {"data-pair": k}, pairName(k)), data.chances[k].toFixed(2),
    ...hasGiven ? [fate] : [], `${Math.round(100 * canonical)}%`, changes.join(", ")]));
byId("arc-zoom").addEventListener("input", wirePairPage(showAlternatives));
