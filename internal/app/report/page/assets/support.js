// The page of rnamf support.
showFrame();
setTable("pairs", ["pair", "answer", "E-value", "changes", "can pair"], data.evidence.map(({changes, canonical, unlisted}, k) => [
  html("button", {"data-pair": k}, pairName(k)), ANSWERS[data.answers[k]][0], eValue(data.eValues[k]),
  ...unlisted ? ["", ""] : [changes.join(", "), `${Math.round(100 * canonical)}%`]]));
setTable("helices", ["helix", "answer", "E-value", "pairs supported"], data.helices.map((helix, h) => [
  html("button", {"data-helix": h}, helix.name + ownNumbers(data.pairs[helix.pairs[0]])), ANSWERS[helix.answer][0], eValue(helix.e),
  `${helix.supported} of ${helix.pairs.length}`]));
byId("helices-section").hidden = !data.helices.length;
wirePairPage();
