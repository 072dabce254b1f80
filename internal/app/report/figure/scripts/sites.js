// The columns of the alignment, and their pairs.
// A site in several pairs counts as in that of the structure.
const pairAt = new Map();
data.pairs.forEach((sites, k) => {
  const isExtra = data.answers?.[k] === "other";
  for (const site of sites) if (!isExtra || !pairAt.has(site)) pairAt.set(site, k);
});
const ownNumbers = sites => data.numbering.positions ? ` [${sites.map(site => data.numbering.positions[site] || "gap").join("–")}]` : "";
const siteName = site => `${site + 1}${ownNumbers([site])}`;
const sitesName = sites => `${sites[0] + 1}–${sites[1] + 1}${ownNumbers(sites)}`;
const rangeName = ([first, last]) => first === last ? siteName(first) : sitesName([first, last]);
const pairName = k => sitesName(data.pairs[k]);
const allSites = Array.from(data.structure, (_, site) => site);

// nestedPartner holds the pairs that a drawing can follow: those in round brackets.
const nestedPartner = allSites.map(() => -1);
{
  const open = [];
  for (const site of allSites) {
    if (data.structure[site] === "(") open.push(site);
    if (data.structure[site] !== ")") continue;
    nestedPartner[site] = open.pop();
    nestedPartner[nestedPartner[site]] = site;
  }
}
const isNested = k => nestedPartner[data.pairs[k][0]] === data.pairs[k][1];

const stemAt = [];  // by the sites of its 5′ strand
for (const stem of data.stems) {
  for (let site = stem.outer[0]; site <= stem.inner[0]; site++) stemAt[site] = stem;
}
const stemOf = k => stemAt[data.pairs[k][0]];

const baseShares = bytes(data.shares), filledShares = bytes(data.filled), emptySites = bytes(data.empty);
// shareOf returns the percentage of the sequences that have one of some bases at a site.
const shareOf = (site, bases) => [..."ACGU"].reduce((sum, base, b) => sum + (bases.includes(base) ? baseShares[4 * site + b] : 0), 0);

// consensusSites leaves out the unpaired columns that most sequences lack.
const commonSites = allSites.filter(site => pairAt.has(site) || data.consensus[site] !== "-");
const consensusSites = commonSites.length ? commonSites : allSites;

// bondOf says how two letters pair, if both are bases.
function bondOf(letters) {
  if (/[^ACGU]/.test(letters)) return "unknown";
  return {GC: "pair", CG: "pair", AU: "pair", UA: "pair", GU: "wobble", UG: "wobble"}[letters] ?? "mismatch";
}
