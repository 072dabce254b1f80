// The drawing of a molecule, after the conventions of R2R (Weinberg and Breaker 2011). A view says what to draw:
//   title, key    of the figure
//   sites         those that are drawn, in order
//   letter(site)  its base
//   look(site)    {color, and perhaps dark, ink, text or tooltip}
//   leftOut       {text, color, has(site), and perhaps isRare(site)}: what to mark between the drawn sites
//   showsConservation  optional: the letters say it, so no ring does
//   isOther(k)    optional: whether a pair that is not nested is no part of the structure either
const TALLEST_DRAWING = 760, LARGEST_BASE = 34;  // pixels
const MOST_DRAWN = 6000;  // bases, beyond which none could be read
const CONSERVED = 90;  // percent
const MISMATCH = "#c1121f", KNOT = ["#8c3f73", "#f6dcec"], OTHER_LINK = ["#007a59", "#d3f1e7"];

// BONDS draw a pair between two points that are PAIR_WIDTH apart, at some magnification.
const BONDS = {
  pair: (a, b, size) => stroke(`M${xy(between(a, b, 0.3))}L${xy(between(a, b, 0.7))}`, INK, 0.13 * size),
  unknown: (a, b, size) => stroke(`M${xy(between(a, b, 0.3))}L${xy(between(a, b, 0.7))}`, FAINT, 0.13 * size),
  wobble: (a, b, size) => svg("circle", {cx: (a.x + b.x) / 2, cy: (a.y + b.y) / 2, r: 0.15 * size, fill: INK}),
  mismatch: (a, b, size) => {
    const arm = 0.19 * size;
    return stroke(`M${xy(between(a, b, 0.5))}m${-arm} ${-arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`, MISMATCH, 0.11 * size);
  },
};
const between = (a, b, share) => ({x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y)});
const bondIn = (view, k) => bondOf(data.pairs[k].map(view.letter).join(""));
const isConserved = site => "ACGU".split("").some(base => shareOf(site, base) >= CONSERVED);
const wedge = (size, color) => svg("path", {d: `M0 0l${size} ${0.5 * size}v${-size}z`, fill: color});
const outline = (d, [edge, inside], size) => [[edge, 1.4], [inside, 1.2]].map(([color, width]) =>
  stroke(d, color, width * size, {"stroke-linecap": "round", "stroke-linejoin": "round"}));

let lastLayout = {};

// layoutOf returns null where a drawing would overlap. It has a place for the marks of 5' and 3' at the two ends.
function layoutOf(sites) {
  const key = sites.join();
  if (lastLayout.key === key) return lastLayout.layout;
  const rank = new Map(sites.map((site, i) => [site, i + 1]));
  const layout = sites.length > MOST_DRAWN ? null : layOutStructure([-1, ...sites.map(site => rank.get(nestedPartner[site]) ?? -1), -1]);
  if (layout) {
    layout.placeOf = new Map();
    layout.backbone.forEach((point, step, all) => {
      if (sites[point.site - 1] === undefined) return;
      layout.placeOf.set(sites[point.site - 1], {...point, step, outward: outwardBetween(all[step - 1], all[step + 1])});
    });
  }
  lastLayout = {key, layout};
  return layout;
}

// linkedStrands groups the pairs that the drawing does not follow into runs, across small bulges.
function linkedStrands(view, {placeOf}, pairs) {
  const runs = [];
  for (const k of pairs.filter(k => !isNested(k))) {
    const [five, three] = data.pairs[k].map(site => placeOf.get(site)), isOther = Boolean(view.isOther?.(k));
    const isNext = (from, to) => to.site > from.site && to.site - from.site <= 3;
    const run = runs.find(r => r.isOther === isOther && isNext(r.five[1], five) && isNext(three, r.three[0]));
    if (run) {
      run.five[1] = five;
      run.three[0] = three;
    } else {
      const number = 1 + runs.filter(r => r.isOther === isOther).length;
      runs.push({isOther, name: (isOther ? "x" : "pk") + number, five: [five, five], three: [three, three]});
    }
  }
  return runs;
}

function drawStrands(runs, {backbone}, labeller) {
  return runs.flatMap(run => [run.five, run.three].map(([first, last], side) => {
    const colors = run.isOther ? OTHER_LINK : KNOT, points = backbone.slice(first.step, last.step + 1);
    const middle = (first.step + last.step) >> 1, name = run.name + (side ? "′" : "");
    const anchor = {...backbone[middle], outward: outwardBetween(backbone[middle - 1], backbone[middle + 1])};
    return svg("g", {class: "strand"}, svg("title", {}, name), outline(`M${points.map(xy).join("L")}h0`, colors, 1), labeller.place(anchor, name, colors[0], 12));
  }));
}

// drawLeftOut points a wedge at each place where the drawing skips some sites.
function drawLeftOut(view, {backbone, placeOf}, labeller) {
  const marks = [];
  [...view.sites, allSites.length].forEach((site, i) => {
    const skipped = allSites.slice(i ? view.sites[i - 1] + 1 : 0, site).filter(view.leftOut.has);
    if (!skipped.length) return;
    const step = placeOf.get(site)?.step ?? backbone.length - 1, from = backbone[step - 1], to = backbone[step];
    const outward = outwardBetween(from, to), {x, y} = between(from, to, 0.5);
    labeller.taken.add({x: x + 0.4 * Math.cos(outward), y: y + 0.4 * Math.sin(outward)});
    marks.push(svg("g", {class: "left-out", transform: `translate(${xy({x, y})}) rotate(${Math.round(outward * 180 / Math.PI)}) translate(0.3 0)`},
      svg("title", {}, `${count(skipped.length, "column")} in ${rangeName([skipped[0], skipped.at(-1)])}: ${view.leftOut.text}`),
      skipped.every(site => view.leftOut.isRare?.(site)) ? wedge(0.3, FAINT) : wedge(0.55, view.leftOut.color)));
  });
  return marks;
}

function drawNumbers(view, {placeOf}, labeller) {
  const every = Math.max(10, roundStep(view.sites.length / 25)), own = data.numbering.positions;
  return view.sites.flatMap(site => {
    const number = own ? +own[site] : site + 1;
    return number && number % every === 0 ? labeller.place(placeOf.get(site), own ? `[${number}]` : String(number), MUTED, 2) : [];
  });
}

function drawBase(view, site, {x, y}) {
  const {color, dark, ink, text, tooltip} = view.look(site), ring = !view.showsConservation && isConserved(site);
  const size = view.showsConservation ? 0.85 : 0.68;
  return svg("g", {"data-site": site, ...pairAt.has(site) && {"data-pair": pairAt.get(site)}},
    svg("title", {}, `site ${siteName(site)}${tooltip ? ": " + tooltip : ""}`),
    svg("circle", {cx: x.toFixed(2), cy: y.toFixed(2), r: 0.45, fill: color, ...ring && {stroke: INK, "stroke-width": 0.055}}),
    label(x.toFixed(2), (y + 0.35 * size).toFixed(2), text ?? view.letter(site), {"font-size": size, "text-anchor": "middle", fill: ink ?? (dark ? "#fff" : INK)}));
}

// drawEnds writes 5' and 3' in the places kept for them, and further out if they are larger than a base.
function drawEnds({backbone, isLine}, labeller) {
  const outward = isLine ? [Math.PI, 0] : [outwardBetween(backbone[0], backbone[1]) + 0.4, outwardBetween(backbone.at(-2), backbone.at(-1)) - 0.4];
  return [[backbone[0], "5′"], [backbone.at(-1), "3′"]].flatMap(([end, text], side) => labeller.size < 1
    ? [label(end.x, end.y + 0.26, text, {"font-size": 0.72, "font-weight": 700, "text-anchor": "middle"})]
    : labeller.place({...end, outward: outward[side]}, text, INK, 12));
}

// drawingKey explains only what the drawing has.
function drawingKey(view, pairs, runs, hasLeftOut) {
  const bonds = new Set(pairs.filter(isNested).map(k => bondIn(view, k)));
  const bond = (kind, text) => bonds.has(kind) && {text, swatch: BONDS[kind]({x: -6, y: 0}, {x: 26, y: 0}, 18)};
  const linked = (isOther, text) => runs.some(run => run.isOther === isOther) && {text, swatch: outline("M6 0h8", isOther ? OTHER_LINK : KNOT, 9)};
  return [bond("pair", "Watson–Crick pair"), bond("wobble", "GU pair"), bond("mismatch", "mismatch"),
    linked(false, "pseudoknot: pk1 pairs with pk1′"), linked(true, "x1 pairs with x1′"),
    !view.showsConservation && view.sites.some(isConserved) && {...discKey(`one base in ${CONSERVED}% of the sequences`, "#fff", INK)},
    hasLeftOut && {text: view.leftOut.text, swatch: svg("g", {transform: "translate(6 0)"}, wedge(9, view.leftOut.color))},
    {text: data.numbering.positions ? `Numbers are positions in ${data.numbering.name}.` : "Numbers are columns of the alignment."}].filter(Boolean);
}

// drawMolecule returns a function that gives the shapes with which to mark some pairs.
function drawMolecule(id, view, layout, mark) {
  const {backbone, placeOf} = layout, width = figureWidth(id), margin = 24;
  const scale = Math.min(LARGEST_BASE, (width - 2 * margin) / (layout.width + 3), (TALLEST_DRAWING - 2 * margin) / (layout.height + 3));
  const pairs = data.pairs.flatMap((sites, k) => sites.every(site => placeOf.has(site)) ? [k] : []);
  const labeller = new Labeller(backbone, Math.min(3, Math.max(0.55, 10 / scale))), runs = linkedStrands(view, layout, pairs);
  const leftOut = drawLeftOut(view, layout, labeller), ends = drawEnds(layout, labeller), strands = drawStrands(runs, layout, labeller);
  const endsOf = k => data.pairs[k].map(site => placeOf.get(site));
  const bonds = pairs.filter(isNested).map(k => fill(BONDS[bondIn(view, k)](...endsOf(k), 1), {"data-pair": k, class: bondIn(view, k)}, []));
  const path = [between(backbone[0], backbone[1], labeller.size < 1 ? 0.5 : 0), ...backbone.slice(1, -1),
    between(backbone.at(-1), backbone.at(-2), labeller.size < 1 ? 0.5 : 0)];
  showKey(id, view.title, [...view.key, ...drawingKey(view, pairs, runs, leftOut.length)]);
  figure(id, width, 2 * margin + scale * (layout.height + 3),
    svg("g", {transform: `translate(${(width - scale * layout.width) / 2} ${margin + 1.5 * scale}) scale(${scale})`, "text-rendering": "geometricPrecision"},
      mark, strands, stroke("M" + path.map(xy).join("L"), "#8b939c", Math.max(0.08, 0.6 / scale), {class: "backbone", "stroke-linejoin": "round"}),
      drawNumbers(view, layout, labeller), ends, leftOut, bonds, view.sites.map(site => drawBase(view, site, placeOf.get(site)))));
  return k => {
    const places = endsOf(k).filter(Boolean), d = places.map((p, i) => `${i && isNested(k) ? "L" : "M"}${xy(p)}h0`).join("");
    return places.length ? [stroke(d, HIGHLIGHT, Math.max(2.2, 15 / scale), {"stroke-linecap": "round", "stroke-linejoin": "round"})] : [];
  };
}
