// The page of rnamf support.
const ANSWERS = {
  supported: ["supported", "#0072b2"], inSupported: ["in a supported helix", "#8fd0f5"], quiet: ["too little change to tell", "#d5d9de"],
  undecided: ["changing, with no clear sign", "#7d8590"], inAgainst: ["in a helix that the data speak against", "#f5c396"],
  against: ["changing against it", "#d55e00"], other: ["supported, not annotated", "#009e73"],
};
const LIGHT_ANSWERS = ["inSupported", "quiet", "inAgainst"];
if (data.evidence.some(pair => pair.predicted)) {
  ANSWERS.undecided[0] = "predicted, without support";
  ANSWERS.other[0] = "supported, not predicted";
}
const isDrawn = k => data.evidence[k].annotated || data.evidence[k].predicted;
const hasStructure = data.pairs.some((_, k) => isDrawn(k));
const helixOfPair = new Map(data.helices.flatMap(helix => helix.pairs.map(k => [k, helix])));
const ownAnswer = ({verdict, quiet}) => verdict === "undecided" && quiet ? "quiet" : verdict;

// answerOf gives a pair that is undecided by itself the verdict of its helix, in a lighter colour.
function answerOf(k) {
  const evidence = data.evidence[k];
  if (!isDrawn(k)) return "other";
  if (evidence.predicted && evidence.verdict !== "supported") return "undecided";
  const ofHelix = {supported: "inSupported", against: "inAgainst"}[helixOfPair.get(k)?.verdict];
  return evidence.verdict === "undecided" && ofHelix || ownAnswer(evidence);
}

// A site in several pairs shows that of the structure.
data.pairs.forEach((sites, k) => isDrawn(k) && sites.forEach(site => pairAt.set(site, k)));

function evidenceLook(site) {
  const k = pairAt.get(site);
  if (k === undefined) return {color: UNPAIRED};
  const [text, color] = ANSWERS[answerOf(k)];
  return {color, dark: !LIGHT_ANSWERS.includes(answerOf(k)), tooltip: `pair ${pairName(k)}, ${text}, E ${eValue(data.evidence[k].e)}`};
}

function evidenceView() {
  const given = new Set(data.pairs.map((_, k) => answerOf(k)));
  const key = Object.entries(ANSWERS).filter(([answer]) => given.has(answer)).map(([, [text, color]]) => discKey(text, color));
  return consensusView("Evidence for pairs", key, evidenceLook);
}

showFrame();
setTable("pairs", ["pair", "answer", "E-value", "changes", "can pair"], data.evidence.map(({e, changes, canonical, unlisted}, k) => [
  html("button", {"data-pair": k}, pairName(k)), ANSWERS[answerOf(k)][0], eValue(e),
  ...unlisted ? ["", ""] : [changes.join(", "), `${Math.round(100 * canonical)}%`]]));
setTable("helices", ["helix", "answer", "E-value", "pairs supported"], data.helices.map((helix, h) => [
  html("button", {"data-helix": h}, helix.name + ownNumbers(data.pairs[helix.pairs[0]])), ANSWERS[ownAnswer(helix)][0], eValue(helix.e),
  `${helix.supported} of ${helix.pairs.length}`]));
byId("helices-section").hidden = !data.helices.length;
wirePairPage(() => drawStructure({
  ...byId("measure").value === "conservation" ? conservationView() : evidenceView(), isOther: k => hasStructure && !isDrawn(k),
}));
