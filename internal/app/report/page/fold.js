// The page of rnamf fold.
const chanceLegend = () => rampLegend("probability of a pair", 1, 0.5);
const describePair = k => `pair ${pairName(k)}, probability ${data.evidence[k].p.toFixed(2)}`;
const hasGiven = data.others.some(arc => arc.given) || data.evidence.some(pair => pair.fate);

function siteLook(site) {
  const letter = data.consensus[site], k = pairAt.get(site);
  if (k === undefined) return {letter, color: "#f1f3f5"};
  return {letter, color: ramp(data.evidence[k].p), dark: data.evidence[k].p > 0.4, tooltip: describePair(k)};
}

function otherArc({sites, p, given}) {
  const chance = p > 0 ? p.toFixed(2) : "under 0.05";
  return {sites, color: given ? CHOSEN : ramp(p), dashed: given, tooltip: `${given ? "given pair" : "pair"} ${sitesName(sites)}, probability ${chance}`};
}

const arcLegend = chanceLegend();
if (hasGiven) arcLegend.append(fill(keyLegend([["given, and dropped", CHOSEN, "4 2"]]), {transform: "translate(320 0)"}, []));
const markStructure = drawStructure(chanceLegend(), siteLook, plainBond);
const markArc = drawArcs("arcs", arcLegend,
  data.pairs.map((sites, k) => ({sites, pair: k, color: ramp(data.evidence[k].p), tooltip: describePair(k)})), data.others.map(otherArc));

showFrame();
setTable("pairs", ["pair", "probability", ...hasGiven ? ["given"] : [], "can pair", "both, one, broken"],
  data.evidence.map(({p, fate, canonical, changes}, k) => [html("button", {"data-pair": k}, pairName(k)), p.toFixed(2),
    ...hasGiven ? [fate] : [], `${Math.round(100 * canonical)}%`, changes.join(", ")]));
wirePairTable(k => {
  markStructure(k);
  markArc(data.pairs[k]);
});
byId("arc-zoom").addEventListener("input", event => { byId("arcs").firstChild.style.width = `${100 * 2 ** event.target.value}%`; });
