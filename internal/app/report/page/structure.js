// The drawing of a secondary structure.
const pairAt = new Map(data.pairs.flatMap(([five, three], k) => [[five, k], [three, k]]));
const ownNumbers = sites => data.numbering.positions ? ` [${sites.map(site => data.numbering.positions[site] || "gap").join("–")}]` : "";
const siteName = site => `${site + 1}${ownNumbers([site])}`;
const sitesName = sites => `${sites[0] + 1}–${sites[1] + 1}${ownNumbers(sites)}`;
const pairName = k => sitesName(data.pairs[k]);
const allSites = Array.from(data.structure, (_, site) => site);
const commonSites = allSites.filter(site => pairAt.has(site) || data.structure[site] !== "." || data.consensus[site] !== "-");
const drawnSites = commonSites.length ? commonSites : allSites;
const FRAME = {width: 680, height: 700};
const layout = layOutStructure(drawnSites.map(site => data.structure[site]).join(""), FRAME.width / FRAME.height);
const positionOf = new Map(drawnSites.map((site, i) => [site, layout.positions[i]]));

// siteNumbers labels some sites, each where there is room beside it.
function siteNumbers(size) {
  const taken = new Occupancy(), every = Math.max(5, roundStep(drawnSites.length / 20)), labels = [];
  layout.positions.forEach(p => taken.add({...p, owner: "base"}));
  drawnSites.forEach((site, i) => {
    const own = data.numbering.positions?.[site], number = data.numbering.positions ? +own : site + 1;
    if (!number || i > 0 && number % every) return;
    const p = positionOf.get(site), text = own ? `[${own}]` : String(number), halfWidth = 0.3 * size * text.length;
    for (let turn = 0; turn < 8; turn++) {
      const angle = Math.PI * [4, 0, 6, 2, 1, 3, 5, 7][turn] / 4;
      const x = p.x + Math.cos(angle) * (1.3 + halfWidth), y = p.y + Math.sin(angle) * (1.3 + size / 2), box = [];
      for (let u = -1; u <= 1; u += 0.25) for (const v of [-0.35, 0, 0.35]) box.push({x: x + u * halfWidth, y: y + v * size, owner: site});
      if (box.some(point => taken.hits(point, site))) continue;
      box.forEach(point => taken.add(point));
      labels.push(stroke(`M${p.x} ${p.y}l${1.15 * Math.cos(angle)} ${1.15 * Math.sin(angle)}`, MUTED, 0.07),
        label(x, y + 0.35 * size, text, {"font-size": size, "text-anchor": "middle", fill: MUTED}));
      break;
    }
  });
  return labels;
}

// plainBond draws a nested pair solid, and a pseudoknot dashed.
const plainBond = k => data.structure[data.pairs[k][0]] === "(" ? {color: MUTED} : {color: "#cc79a7", dashed: true};

// drawStructure takes a look for each site, {letter, color, dark, tooltip}, and for each pair, {color, dashed}.
// It returns a function that marks the chosen pair.
function drawStructure(legend, siteLook, bondLook) {
  const pad = 20;
  const scale = Math.min(38, (FRAME.width - 2 * pad) / (layout.width + 3), (FRAME.height - 2 * pad) / (layout.height + 3));
  const height = 2 * pad + scale * (layout.height + 3);
  const xy = site => `${positionOf.get(site).x.toFixed(2)} ${positionOf.get(site).y.toFixed(2)}`;
  const rung = k => `M${xy(data.pairs[k][0])}L${xy(data.pairs[k][1])}`;
  const rungs = data.pairs.map((_, k) => {
    const {color, dashed} = bondLook(k);
    return stroke(rung(k), color, Math.max(dashed ? 0.12 : 0.22, 1 / scale), {"data-pair": k, "stroke-dasharray": dashed ? `${4 / scale} ${3 / scale}` : "none"});
  });
  const bases = drawnSites.map(site => {
    const {x, y} = positionOf.get(site), {letter, color, dark, tooltip} = siteLook(site);
    return svg("g", {"data-site": site, ...pairAt.has(site) && {"data-pair": pairAt.get(site)}},
      svg("title", {}, `site ${siteName(site)}${tooltip ? ": " + tooltip : ""}`), svg("circle", {cx: x, cy: y, r: 0.47, fill: color}),
      label(x, y + 0.22, letter, {"font-size": 0.62, "text-anchor": "middle", fill: dark ? "#fff" : INK}));
  });
  const mark = svg("g", {});
  showLegend("structure", legend);
  figure("structure", FRAME.width, height,
    svg("g", {transform: `translate(${(FRAME.width - scale * layout.width) / 2} ${pad + 1.5 * scale}) scale(${scale})`, "text-rendering": "geometricPrecision"},
      stroke("M" + drawnSites.map(xy).join("L"), "#9aa2ab", Math.max(0.08, 0.5 / scale)), siteNumbers(Math.min(4, 10 / scale)), mark, rungs, bases));
  zoomStructure();
  return k => {
    mark.replaceChildren(stroke(rung(k), "#f0e442", Math.max(1.4, 12 / scale), {"stroke-linecap": "round"}));
    reveal(byId("structure"), mark);
  };
}

function zoomStructure() {
  byId("structure").firstChild.style.width = `${100 * 2 ** byId("zoom").value}%`;
}

// wirePairTable lets clicks and the arrow keys choose a row of the table of pairs, which mark then shows in the figures.
function wirePairTable(mark) {
  let pair = 0;
  const choosePair = index => {
    if (!data.pairs.length) return;
    const rows = byId("pairs").tBodies[0].rows;
    rows[pair].className = "";
    pair = Math.max(0, Math.min(data.pairs.length - 1, index));
    rows[pair].className = "chosen";
    reveal(byId("pairs-box"), rows[pair]);
    mark(pair);
  };
  onChoice(choosePair);
  onArrow("structure", key => choosePair(pair + stepOf(key)));
  byId("zoom").addEventListener("input", () => {
    zoomStructure();
    choosePair(pair);
  });
}
