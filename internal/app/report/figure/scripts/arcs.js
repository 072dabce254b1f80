// An arc diagram: some sites on a line, with one set of pairs above it and another below.
// An arc is {sites, color, tooltip}, and may have dashed, and the index of a pair.
// drawArcs returns a figure without its title and key, with a function that gives the shapes with which to mark a pair.
function drawArcs(medium, {sites, letter, numbers, above, below}) {
  const width = medium.width * (medium.zoom ?? 1), margin = 24, tallest = 190, step = (width - 2 * margin) / Math.max(1, sites.length - 1);
  const rank = new Map(sites.map((site, i) => [site, i])), size = Math.min(12, 1.2 * step), axis = fine(20 + size);
  const x = site => fine(margin + rank.get(site) * step), spanOf = arc => x(arc.sites[1]) - x(arc.sites[0]);
  const flatten = Math.min(1, 2 * tallest / largest([...above, ...below].map(spanOf)));
  const heightOf = arcs => 8 + flatten * largest(arcs.map(spanOf)) / 2, top = fine(heightOf(above));
  const path = (arc, isAbove) => {
    const [from, to] = arc.sites.map(site => xy({x: x(site), y: isAbove ? top : top + axis}));
    return `M${from}A${fine(spanOf(arc) / 2)} ${fine(flatten * spanOf(arc) / 2)} 0 0 ${+isAbove} ${to}`;
  };
  const thick = clamp(0.6 * step, 0.4, 3);
  const draw = isAbove => arc => ({
    ...stroke(path(arc, isAbove), arc.color, thick, {"stroke-dasharray": arc.dashed ? "4 2" : "none", ..."pair" in arc && {"data-pair": arc.pair}}),
    children: [tooltip(arc.tooltip)],
  });
  const centred = {"text-anchor": "middle"}, ticks = [];
  let free = 0;
  for (const site of numberedSites({sites, numbers}, Math.max(5, roundStep(sites.length * 40 / width)))) {
    if (x(site) < free) continue;
    free = x(site) + 34;
    ticks.push(stroke(`M${xy({x: x(site), y: top + size + 2})}v4`, MUTED, 0.7),
      label(x(site), top + size + 16, String(numbers.of(site)), {...centred, "font-size": 10, fill: MUTED}));
  }
  const hasLetters = size >= medium.smallest && sites.length <= MOST_DRAWN;
  const letters = hasLetters ? sites.map(site => label(x(site), top + size, letter(site), {...centred, "font-size": size})) : [];
  return {
    width, height: top + axis + heightOf(below),
    shapes: [markLayer("under"), stroke(`M${margin} ${top}H${fine(width - margin)}m0 ${axis}H${margin}`, FAINT, 1),
      label(2, top + 10, "5′"), label(width - 2, top + 10, "3′", {"text-anchor": "end"}), letters, ticks, below.map(draw(false)), above.map(draw(true))],
    marksOf: k => [above, below].flatMap((arcs, side) => arcs.filter(arc => arc.pair === k).map(arc => stroke(path(arc, !side), HIGHLIGHT, thick + 5))),
  };
}

// drawAsArcs takes a view of a molecule, as drawing.js describes it.
function drawAsArcs(medium, view) {
  const pairs = pairsWithin(view.sites), below = pairs.filter(k => !isNested(k));
  const arc = k => {
    const looks = data.pairs[k].map(view.look), look = looks.find(one => one.color) ?? looks[0];
    return {sites: data.pairs[k], pair: k, color: view.band?.(k) ?? look.color ?? GREY,
      dashed: bondIn(view, k) === "mismatch", tooltip: look.tooltip?.startsWith("pair ") ? look.tooltip : `pair ${pairName(k)}`};
  };
  const key = [...view.arcKey ?? view.key, lineKey("mismatch", MUTED, "4 2"), {text: view.numbers.text},
    ...below.length ? [{text: "Pairs that cross others are below the line."}] : []];
  const letter = site => view.look(site).text ?? view.letter(site);
  return {title: view.title, key, ...drawArcs(medium, {...view, letter, above: pairs.filter(isNested).map(arc), below: below.map(arc)})};
}
