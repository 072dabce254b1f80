// The secondary structure, coloured by site.
const pairAt = new Map(data.pairs.flatMap(([five, three], k) => [[five, k], [three, k]]));
const pairName = k => `${data.pairs[k][0] + 1}–${data.pairs[k][1] + 1}`;
const allSites = Array.from(data.structure, (_, site) => site);
const commonSites = allSites.filter(site => pairAt.has(site) || data.sites.consensus[site] !== "-");
const drawnSites = commonSites.length ? commonSites : allSites;
const FRAME = {width: 680, height: 700};
const layout = layOutStructure(drawnSites.map(site => data.structure[site]).join(""), FRAME.width / FRAME.height);
const positionOf = new Map(drawnSites.map((site, i) => [site, layout.positions[i]]));

function siteMeasure(branch) {
  const measure = byId("measure").value;
  if (measure === "change") return {title: "expected substitutions at a site", values: data.sites.change};
  if (measure === "uncertainty") return {title: "mean chance that an ancestor's base is wrong", values: data.sites.uncertainty};
  const top = nodes[nodes[branch].parent].sequence || "", bottom = nodes[branch].sequence || "";
  return {values: allSites.map(i => +Boolean(top[i] && bottom[i] && top[i] !== bottom[i] && top[i] !== "-" && bottom[i] !== "-"))};
}

// siteNumbers labels some sites, each where there is room beside it.
function siteNumbers(size) {
  const taken = new Occupancy(), every = Math.max(5, roundStep(drawnSites.length / 20)), labels = [];
  layout.positions.forEach(p => taken.add({...p, owner: "base"}));
  drawnSites.forEach((site, i) => {
    if (i > 0 && (i + 1) % every) return;
    const p = positionOf.get(site), text = String(site + 1), halfWidth = 0.3 * size * text.length;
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

// drawStructure returns a function that marks the chosen pair.
function drawStructure(branch) {
  const {title, values} = siteMeasure(branch), most = largest(drawnSites.map(site => values[site])) || 1, pad = 20;
  const scale = Math.min(38, (FRAME.width - 2 * pad) / (layout.width + 3), (FRAME.height - 2 * pad) / (layout.height + 3));
  const height = 2 * pad + scale * (layout.height + 3);
  const xy = site => `${positionOf.get(site).x.toFixed(2)} ${positionOf.get(site).y.toFixed(2)}`;
  const rung = k => `M${xy(data.pairs[k][0])}L${xy(data.pairs[k][1])}`;
  const rungs = data.pairs.map(([five], k) => data.structure[five] === "("
    ? stroke(rung(k), MUTED, 0.22, {"data-pair": k})
    : stroke(rung(k), "#cc79a7", Math.max(0.12, 0.8 / scale), {"data-pair": k, "stroke-dasharray": `${4 / scale} ${3 / scale}`}));
  const bases = drawnSites.map(site => {
    const {x, y} = positionOf.get(site), color = title ? shade(values[site], most) : values[site] ? ramp(1) : "#e2e5e9";
    return svg("g", pairAt.has(site) ? {"data-pair": pairAt.get(site)} : {},
      svg("title", {}, `site ${site + 1}` + (title ? `: ${values[site].toFixed(2)}` : "")), svg("circle", {cx: x, cy: y, r: 0.47, fill: color}),
      label(x, y + 0.22, data.sites.consensus[site], {"font-size": 0.62, "text-anchor": "middle", fill: values[site] / most > 0.16 ? "#fff" : INK}));
  });
  const mark = svg("g", {});
  showLegend("structure", title ? rampLegend(title, most) : keyLegend([["likeliest base differs between the ends", ramp(1)], ["the same", "#e2e5e9"]]));
  figure("structure", FRAME.width, height,
    svg("g", {transform: `translate(${(FRAME.width - scale * layout.width) / 2} ${pad + 1.5 * scale}) scale(${scale})`, "text-rendering": "geometricPrecision"},
      stroke("M" + drawnSites.map(xy).join("L"), "#9aa2ab", Math.max(0.08, 0.5 / scale)), siteNumbers(Math.min(4, 10 / scale)), mark, rungs, bases));
  zoomStructure();
  return k => {
    mark.replaceChildren(stroke(rung(k), CHOSEN, Math.max(1.25, 12 / scale), {"stroke-linecap": "round", "stroke-opacity": 0.7}));
    reveal(byId("structure"), mark);
  };
}

function zoomStructure() {
  byId("structure").firstChild.style.width = `${100 * 2 ** byId("zoom").value}%`;
}
