// The drawing of a molecule, after the conventions of R2R (Weinberg and Breaker 2011). A view says what to draw:
//   title, key    of the figure
//   sites         those that are drawn, in order
//   letter(site)  its base
//   look(site)    any of {text, ink, isBold, color of a disc behind it, isDark, dot in its place, tooltip}
//   band(k)       optional: the colour behind a pair
//   numbers       {of(site), text}: how sites are numbered
//   leftOut       {text, color, has(site), and perhaps isRare(site)}: what to mark between the drawn sites
//   isOther(k)    optional: whether a pair that is not nested is no part of the structure either
const LETTER = 0.85;  // the size of one, in distances between bases
const WIDEST_SPACING = 19;  // pixels between bases
const MOST_DRAWN = 6000;  // bases, beyond which a layout takes too long
const KNOT = ["#8c3f73", "#fbf0f7"], OTHER_LINK = ["#007a59", "#e9f8f3"];

// BONDS draw a pair between two points that are PAIR_WIDTH apart, at some magnification.
const bondLine = (a, b, color, scale) => stroke(line([between(a, b, 0.34), between(a, b, 0.66)]), color, 0.1 * scale);
const BONDS = {
  pair: (a, b, scale) => bondLine(a, b, INK, scale),
  unknown: (a, b, scale) => bondLine(a, b, FAINT, scale),
  wobble: (a, b, scale) => disc(between(a, b, 0.5), 0.11 * scale, INK),
  mismatch: (a, b, scale) => {
    const arm = fine(0.16 * scale);
    return stroke(`M${xy(between(a, b, 0.5))}m${-arm} ${-arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`, RED, 0.09 * scale);
  },
};
const bondIn = (view, k) => bondOf(data.pairs[k].map(view.letter).join(""));
const wedge = (size, color) => svg("path", {d: line([{x: 0, y: 0}, {x: size, y: size / 2}, {x: size, y: -size / 2}]) + "z", fill: color});
const outline = (d, [edge, inside], scale) => [stroke(d, edge, 1.36 * scale, ROUND), stroke(d, inside, 1.22 * scale, ROUND)];
const dot = (place, color, scale) => disc(place, 0.24 * scale, color, {stroke: INK, "stroke-width": 0.05 * scale});

// pairsWithin returns those of which some sites hold both ends.
function pairsWithin(sites) {
  const held = new Set(sites);
  return data.pairs.flatMap((ends, k) => ends.every(site => held.has(site)) ? [k] : []);
}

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

// linkedStrands groups the pairs that the drawing does not follow into runs: a stem, or else neighbours across small bulges.
function linkedStrands(view, {placeOf}, pairs) {
  const runs = [], isNext = (from, to) => to.site > from.site && to.site - from.site <= 3;
  for (const k of pairs.filter(k => !isNested(k))) {
    const [five, three] = data.pairs[k].map(site => placeOf.get(site)), isOther = Boolean(view.isOther?.(k));
    const stem = isOther ? undefined : stemOf(k);
    const run = runs.find(r => r.isOther === isOther && r.stem === stem && isNext(r.five[1], five) && isNext(three, r.three[0]));
    if (run) {
      run.five[1] = five;
      run.three[0] = three;
    } else {
      const name = stem?.name ?? `x${1 + runs.filter(r => !r.stem).length}`;
      runs.push({isOther, stem, name, five: [five, five], three: [three, three]});
    }
  }
  return runs;
}

// middleFirst orders some places for a label.
function middleFirst(places) {
  const middle = (places.length - 1) / 2;
  return places.map((place, i) => ({place, off: Math.abs(i - middle)})).sort((a, b) => a.off - b.off).map(({place}) => place);
}

function drawStrands(runs, {backbone}, labeller) {
  return runs.flatMap(run => [run.five, run.three].map(([first, last], side) => {
    const colors = run.isOther ? OTHER_LINK : KNOT, points = backbone.slice(first.step, last.step + 1), name = run.name + (side ? "′" : "");
    const anchors = points.map((point, i) => ({...point, outward: outwardBetween(backbone[first.step + i - 1], backbone[first.step + i + 1])}));
    return svg("g", {class: "strand"}, tooltip(name), outline(`${line(points.map(p => scaled(p, labeller.scale)))}h0.01`, colors, labeller.scale),
      labeller.place(middleFirst(anchors).slice(0, 3), name, {fill: colors[0], "font-weight": 700}, 1, 12));
  }));
}

// drawStemNames starts with the longest stems, which matter most where room is short.
function drawStemNames({placeOf}, pairs, labeller) {
  const pairsOfStem = new Map();
  for (const k of pairs.filter(k => isNested(k) && stemOf(k))) pairsOfStem.set(stemOf(k), [...pairsOfStem.get(stemOf(k)) ?? [], k]);
  return [...pairsOfStem].sort((a, b) => b[1].length - a[1].length).map(([stem, own]) => {
    const anchors = middleFirst(own).slice(0, 8).flatMap(k => data.pairs[k].map(site => placeOf.get(site)));
    return labeller.place(anchors, stem.name, {class: "stem", fill: BLUE, "font-weight": 700}, 0, 4);
  });
}

// gapsIn lists the places between the drawn sites, each with the sites that it skips.
function gapsIn(view, {backbone, placeOf}) {
  const [first, last] = view.range ?? [0, allSites.length - 1];
  return [...view.sites, last + 1].flatMap((site, i) => {
    const skipped = allSites.slice(i ? view.sites[i - 1] + 1 : first, site);
    if (!skipped.length) return [];
    const step = placeOf.get(site)?.step ?? backbone.length - 1, from = backbone[step - 1], to = backbone[step];
    return [{...between(from, to, 0.5), outward: outwardBetween(from, to), skipped}];
  });
}

// drawLeftOut points a wedge at each place where the drawing skips some sites.
function drawLeftOut({leftOut}, gaps, labeller) {
  return gaps.flatMap(gap => {
    const skipped = gap.skipped.filter(leftOut.has), {scale} = labeller;
    if (!skipped.length) return [];
    const along = length => ({x: gap.x + length * cosine(gap.outward), y: gap.y + length * sine(gap.outward)});
    labeller.taken.add(along(0.5));
    return svg("g", {class: "left-out", transform: `translate(${xy(scaled(along(0.42), scale))}) rotate(${Math.round(gap.outward * 180 / Math.PI)})`},
      tooltip(`${count(skipped.length, "column")} in ${rangeName([skipped[0], skipped.at(-1)])}: ${leftOut.text}`),
      skipped.every(site => leftOut.isRare?.(site)) ? wedge(0.28 * scale, FAINT) : wedge(0.45 * scale, leftOut.color));
  });
}

const drawStrandBreaks = (gaps, labeller) => gaps.filter(gap => gap.skipped.some(site => data.strandBreaks?.includes(site)))
  .map(gap => labeller.place([gap], "new strand", {fill: INK}, 1, 12));

// numberedSites takes round numbers, and any other after a long stretch that has none.
function numberedSites(view, every) {
  let last = 0;
  return view.sites.filter((site, i) => {
    const number = view.numbers.of(site), isDue = number > 0 && (number % every === 0 || i - last >= 2 * every);
    if (isDue) last = i;
    return isDue;
  });
}

function drawNumbers(view, {placeOf}, labeller) {
  const every = clamp(roundStep(view.sites.length / 20), 10, 50);
  return numberedSites(view, every).map(site =>
    labeller.place([placeOf.get(site)], String(view.numbers.of(site)), {class: "number", fill: MUTED}, 1, 3));
}

function drawBase(view, site, place, scale) {
  const look = view.look(site), size = LETTER * scale, ink = look.ink ?? (look.isDark ? "#fff" : INK);
  const style = {class: "base", "font-size": size, "text-anchor": "middle", fill: ink, ...look.isBold && {"font-weight": 700}};
  return svg("g", {"data-site": site, ...pairAt.has(site) && {"data-pair": pairAt.get(site)}},
    tooltip(`site ${siteName(site)}${look.tooltip ? ": " + look.tooltip : ""}`),
    look.color ? disc(place, 0.49 * scale, look.color) : aid(disc(place, 0.49 * scale, "transparent")),
    look.dot ? dot(place, look.dot, scale) : label(place.x, place.y + 0.36 * size, look.text ?? view.letter(site), style));
}

// drawBackbone shows only the links that were stretched, since neighbouring letters speak for themselves.
function drawBackbone({backbone}, scale) {
  const links = backbone.slice(1).flatMap((to, step) => {
    const from = backbone[step], length = distance(from, to), gap = point => point.site === undefined ? 0 : 0.55 / length;
    const isPlain = from.site !== undefined && to.site !== undefined && length < 1.3;
    return isPlain ? [] : [line([between(from, to, gap(from)), between(to, from, gap(to))].map(point => scaled(point, scale)))];
  });
  return links.length > 0 && stroke(links.join(""), GREY, 0.07 * scale, {class: "backbone"});
}

// drawEnds writes 5' and 3' in the places kept for them, and further out if they would be too small there.
function drawEnds({backbone, isLine}, labeller) {
  const outward = isLine ? [Math.PI, 0] : [outwardBetween(backbone[0], backbone[1]) + 0.4, outwardBetween(backbone.at(-2), backbone.at(-1)) - 0.4];
  return [[backbone[0], "5′"], [backbone.at(-1), "3′"]].map(([end, text], side) => {
    const {x, y} = scaled(end, labeller.scale), size = LETTER * labeller.scale;
    if (labeller.size > 1) return labeller.place([{...end, outward: outward[side]}], text, {fill: INK}, 1, 12);
    return label(x, y + 0.36 * size, text, {"font-size": size, "text-anchor": "middle", fill: MUTED});
  });
}

// drawBands shades both bases of a pair, and what lies between them if the drawing follows it.
function drawBands(view, pairs, endsOf, scale) {
  return pairs.flatMap(k => {
    const color = view.band?.(k), ends = endsOf(k);
    if (!color) return [];
    return isNested(k) ? stroke(line(ends), color, 0.88 * scale, {class: "band", ...ROUND}) : ends.map(end => disc(end, 0.47 * scale, color));
  });
}

// drawingKey explains only what the drawing has.
function drawingKey(view, pairs, runs, hasLeftOut) {
  const bonds = new Set(pairs.filter(isNested).map(k => bondIn(view, k)));
  const bond = (kind, text) => bonds.has(kind) && {text, width: 10, swatch: BONDS[kind]({x: -10, y: 0}, {x: 20, y: 0}, 16)};
  const linked = (isOther, text) => {
    const run = runs.find(r => r.isOther === isOther);
    return run && {text: `${text}${run.name} pairs with ${run.name}′`, swatch: outline("M6 0h8", isOther ? OTHER_LINK : KNOT, 8)};
  };
  const entries = [bond("pair", "Watson–Crick"), bond("wobble", "GU"), bond("mismatch", "mismatch"), linked(false, "pseudoknot: "), linked(true, ""),
    hasLeftOut && {text: view.leftOut.text, width: 7, swatch: wedge(7, view.leftOut.color)}, {text: view.numbers.text}].filter(Boolean);
  return entries.map((entry, i) => ({...entry, isFirst: i === 0}));
}

// fitting returns the pixels between bases, the margin in units of that, and the size of the labels in pixels.
function fitting(medium, layout) {
  const margin = 1.2, room = 16;  // in units, and pixels more for the labels
  const fit = Math.min((medium.width - 2 * room) / (layout.width + 2 * margin), (medium.height - 2 * room) / (layout.height + 2 * margin));
  const scale = Math.max(Math.min(fit, WIDEST_SPACING) * (medium.zoom ?? 1), medium.smallest / LETTER);
  return {scale, margin: margin + room / scale, labelSize: clamp(0.9 * LETTER * scale, Math.max(medium.smallest, SIX_POINTS), 11)};
}

// drawMolecule returns a figure, with a function that gives the shapes with which to mark a pair.
function drawMolecule(medium, view, layout) {
  const {scale, margin, labelSize} = fitting(medium, layout), labeller = new Labeller(layout, margin, labelSize / scale, scale);
  const at = site => scaled(layout.placeOf.get(site), scale), endsOf = k => data.pairs[k].filter(site => layout.placeOf.has(site)).map(at);
  const pairs = pairsWithin(view.sites), runs = linkedStrands(view, layout, pairs), gaps = gapsIn(view, layout);
  // The order is that in which labels get their places.
  const leftOut = drawLeftOut(view, gaps, labeller), ends = [drawEnds(layout, labeller), drawStrandBreaks(gaps, labeller)];
  const strands = drawStrands(runs, layout, labeller), names = drawStemNames(layout, pairs, labeller), numbers = drawNumbers(view, layout, labeller);
  const bonds = pairs.filter(isNested).map(k => svg("g", {"data-pair": k, class: bondIn(view, k)}, BONDS[bondIn(view, k)](...endsOf(k), scale)));
  const width = Math.max(medium.width, scale * (layout.width + 2 * margin)), corner = {x: (width - scale * layout.width) / 2, y: scale * margin};
  return {
    title: view.title, key: [...view.key, ...drawingKey(view, pairs, runs, leftOut.length)], width, height: scale * (layout.height + 2 * margin),
    shapes: svg("g", {transform: `translate(${xy(corner)})`}, markLayer("under"), strands, drawBands(view, pairs, endsOf, scale),
      drawBackbone(layout, scale), leftOut, bonds, view.sites.map(site => drawBase(view, site, at(site), scale)), ends, names, numbers),
    marksOf: k => {
      const d = endsOf(k).map((end, i) => `${i && isNested(k) ? "L" : "M"}${xy(end)}h0.01`).join("");
      return d ? [stroke(d, HIGHLIGHT, Math.max(2 * scale, 15), ROUND)] : [];
    },
  };
}
