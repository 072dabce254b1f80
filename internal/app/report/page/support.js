// The page of rnamf support.
const ANSWERS = {
  supported: ["supported", "#0072b2"], undecided: ["too little change to tell", "#9aa2ab"],
  against: ["changing against it", "#d55e00"], other: ["supported, not annotated", "#009e73"],
};
const answerOf = k => ANSWERS[data.evidence[k].annotated ? data.evidence[k].verdict : "other"];
const hasStructure = data.evidence.some(pair => pair.annotated);
let pair = 0;

// A site in several pairs shows its annotated one.
data.pairs.forEach((sites, k) => data.evidence[k].annotated && sites.forEach(site => pairAt.set(site, k)));

function siteLook(site) {
  const letter = data.consensus[site], k = pairAt.get(site);
  if (k === undefined) return {letter, color: "#f1f3f5"};
  return {letter, color: answerOf(k)[1], dark: true, tooltip: `pair ${pairName(k)}, ${answerOf(k)[0]}, E ${eValue(data.evidence[k].e)}`};
}

const markStructure = drawStructure(keyLegend(Object.values(ANSWERS)), siteLook,
  k => ({color: answerOf(k)[1], dashed: plainBond(k).dashed || hasStructure && !data.evidence[k].annotated}));

function choosePair(index) {
  if (!data.pairs.length) return;
  const rows = byId("pairs").tBodies[0].rows;
  rows[pair].className = "";
  pair = Math.max(0, Math.min(data.pairs.length - 1, index));
  rows[pair].className = "chosen";
  reveal(byId("pairs-box"), rows[pair]);
  markStructure(pair);
}

showFrame();
setTable("pairs", ["pair", "answer", "E-value", "changes", "can pair"], data.evidence.map(({e, changes, canonical}, k) => [
  html("button", {"data-pair": k}, pairName(k)), answerOf(k)[0], eValue(e), changes.join(", "), `${Math.round(100 * canonical)}%`]));
setTable("helices", ["helix", "answer", "E-value", "pairs supported"], data.helices.map(helix => [
  html("button", {"data-pair": helix.first}, helix.name + ownNumbers(data.pairs[helix.first])), ANSWERS[helix.verdict][0], eValue(helix.e),
  `${helix.supported} of ${helix.pairs}`]));
byId("helices-section").hidden = !data.helices.length;
onChoice(choosePair);
onArrow("structure", key => choosePair(pair + stepOf(key)));
byId("zoom").addEventListener("input", () => {
  zoomStructure();
  choosePair(pair);
});
