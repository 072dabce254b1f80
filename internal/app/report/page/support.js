// The page of rnamf support.
const ANSWERS = {
  supported: ["supported", "#0072b2"], undecided: ["too little change to tell", "#9aa2ab"],
  against: ["changing against it", "#d55e00"], other: ["supported, not annotated", "#009e73"],
};
const isPredicted = data.evidence.some(pair => pair.predicted);
if (isPredicted) {
  ANSWERS.undecided[0] = "predicted, without support";
  ANSWERS.other[0] = "supported, not predicted";
  delete ANSWERS.against;
}
const isDrawn = k => data.evidence[k].annotated || data.evidence[k].predicted;
const answerOf = k => isDrawn(k) ? ANSWERS[data.evidence[k].verdict] ?? ANSWERS.undecided : ANSWERS.other;
const hasStructure = data.pairs.some((_, k) => isDrawn(k));

// A site in several pairs shows that of the structure.
data.pairs.forEach((sites, k) => isDrawn(k) && sites.forEach(site => pairAt.set(site, k)));

function siteLook(site) {
  const letter = data.consensus[site], k = pairAt.get(site);
  if (k === undefined) return {letter, color: "#f1f3f5"};
  return {letter, color: answerOf(k)[1], dark: true, tooltip: `pair ${pairName(k)}, ${answerOf(k)[0]}, E ${eValue(data.evidence[k].e)}`};
}

const markStructure = drawStructure(keyLegend(Object.values(ANSWERS)), siteLook,
  k => ({color: answerOf(k)[1], dashed: plainBond(k).dashed || hasStructure && !isDrawn(k)}));

showFrame();
setTable("pairs", ["pair", "answer", "E-value", "changes", "can pair"], data.evidence.map(({e, changes, canonical, unlisted}, k) => [
  html("button", {"data-pair": k}, pairName(k)), answerOf(k)[0], eValue(e),
  ...unlisted ? ["", ""] : [changes.join(", "), `${Math.round(100 * canonical)}%`]]));
setTable("helices", ["helix", "answer", "E-value", "pairs supported"], data.helices.map(helix => [
  html("button", {"data-pair": helix.first}, helix.name + ownNumbers(data.pairs[helix.first])), ANSWERS[helix.verdict][0], eValue(helix.e),
  `${helix.supported} of ${helix.pairs}`]));
byId("helices-section").hidden = !data.helices.length;
wirePairTable(markStructure);
