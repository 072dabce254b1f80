// The views of a family's structure as a whole. drawing.js says what a view holds.

const columnNumbers = data.numbering.positions
  ? {of: site => Number(data.numbering.positions[site]), text: `Numbers are positions in ${data.numbering.name}.`}
  : {of: site => site + 1, text: "Numbers are columns of the alignment."};

// commonestView shows the commonest bases.
function commonestView(title, key, look) {
  return {title, key, look, sites: consensusSites, letter: site => data.consensus[site], numbers: columnNumbers,
    leftOut: {text: "bases that most lack (pale if 95% do)", color: MUTED, has: site => !emptySites[site], isRare: site => filledShares[site] < 5}};
}

// The grades and the colours are R2R's. A letter stands for the fewest bases that reach the lowest grade.
const GRADES = [[97, RED], [90, INK], [75, "#757d88"]];
const CODES = Object.entries({A: "A", C: "C", G: "G", U: "U", R: "AG", Y: "CU"});
const COVARYING = "#d3eebc", ONE_SIDED = "#c6dcf5";
const gradeOf = share => GRADES.find(([least]) => share >= least)?.[1];

function conservedLook(site) {
  const [code, bases] = CODES.find(([, some]) => gradeOf(shareOf(site, some))) ?? [];
  if (!code) return {dot: gradeOf(filledShares[site]) ?? "#fff", text: "○", tooltip: `not conserved, and filled in ${filledShares[site]}%`};
  return {text: code, ink: gradeOf(shareOf(site, bases)), isBold: true, tooltip: `${code} in ${shareOf(site, bases)}%`};
}

// pairShading follows the test of `rnamf support` where that was run, as R-scape does its own, and else R2R's rule.
function pairShading() {
  const bandKey = (text, color) => ({text, swatch: stroke("M5 0h10", color, 10, ROUND)});
  if (data.answers) {
    return {band: k => data.eValues[k] < data.significant ? COVARYING : undefined, key: [bandKey(`covary, with E < ${data.significant}`, COVARYING)]};
  }
  const changing = bytes(data.changing);
  return {
    band: k => [undefined, ONE_SIDED, COVARYING][changing[data.pairs[k][0]]],
    key: [bandKey("covary (seen, not tested)", COVARYING), bandKey("one base changes", ONE_SIDED)],
  };
}

function conservationView() {
  const dotKey = (text, color) => ({text, width: 8, swatch: dot({x: 4, y: 0}, color, 15)}), {band, key} = pairShading();
  const pairKey = keyRow("Pairs:", data.pairs.length ? key : []);
  return {
    ...commonestView("Consensus structure", [
      ...keyRow("Same base in:", [...GRADES.map(([least, ink]) => letterKey(`${least}%`, "N", ink)), {text: "R is A or G, Y is C or U."}]),
      ...keyRow("Any base in:", [...GRADES.map(([least, ink]) => dotKey(`${least}%`, ink)), dotKey("fewer", "#fff")]), ...pairKey,
    ], conservedLook),
    band, arcKey: pairKey,
  };
}

function measureView(title, meaning, values) {
  const most = largest(consensusSites.map(site => values[site])) || 1;
  const look = site => ({color: shade(values[site], most), isDark: values[site] / most > 0.16, tooltip: values[site].toFixed(2)});
  return commonestView(title, [rampKey(meaning, most)], look);
}

const chanceKey = () => rampKey("probability of a pair", 1, 0.5);
const describeChance = k => `pair ${pairName(k)}, probability ${data.chances[k].toFixed(2)}`;

function chanceView() {
  const look = k => k === undefined ? {} : {color: ramp(data.chances[k]), isDark: data.chances[k] > 0.4, tooltip: describeChance(k)};
  return commonestView("The predicted structure", [chanceKey()], site => look(pairAt.get(site)));
}

// ANSWERS has the words and the colour for what `rnamf support` says of a pair, and whether that colour is dark.
const ANSWERS = {
  supported: ["supported", BLUE, true], inSupported: ["in a supported helix", "#8fd0f5"], quiet: ["too little change to tell", "#d5d9de"],
  undecided: ["changing, with no clear sign", "#7d8590", true], predicted: ["predicted, without support", "#7d8590", true],
  inAgainst: ["in a helix that the data speak against", "#f5c396"], against: ["changing against it", CHOSEN, true],
  other: ["supported, and not in the structure", "#009e73", true],
};

function evidenceView() {
  const look = k => {
    if (k === undefined) return {};
    const [text, color, isDark] = ANSWERS[data.answers[k]];
    return {color, isDark, tooltip: `pair ${pairName(k)}, ${text}, E ${eValue(data.eValues[k])}`};
  };
  const key = Object.entries(ANSWERS).filter(([answer]) => data.answers.includes(answer)).map(([, [text, color]]) => discKey(text, color));
  return commonestView("Evidence for pairs", key, site => look(pairAt.get(site)));
}

// STRUCTURE_VIEWS has those that the data allow, the default first.
const STRUCTURE_VIEWS = {
  ...data.answers && {evidence: evidenceView},
  ...data.chances && {probability: chanceView},
  conservation: conservationView,
  ...data.sites && {
    substitutions: () => measureView("Substitutions over the whole tree", "expected substitutions at a site", data.sites.change),
    uncertainty: () => measureView("Uncertainty of the ancestors", "mean chance that an ancestor's base is wrong", data.sites.uncertainty),
  },
};
