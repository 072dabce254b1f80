// An arc diagram: some sites on a line, with one set of pairs above it and another below.
// An arc is {sites, color, tooltip}, and may have dashed, and the index of a pair.
// drawArcs returns a function that gives the shapes with which to mark a pair.
function drawArcs(id, {sites, letter, above, below}, mark) {
  const width = figureWidth(id), margin = 24, tallest = 190, step = (width - 2 * margin) / Math.max(1, sites.length - 1);
  const rank = new Map(sites.map((site, i) => [site, i])), size = Math.min(12, 1.2 * step), axis = 20 + size;
  const x = site => +(margin + rank.get(site) * step).toFixed(2), spanOf = arc => x(arc.sites[1]) - x(arc.sites[0]);
  const flatten = Math.min(1, 2 * tallest / largest([...above, ...below].map(spanOf)));
  const heightOf = arcs => 8 + flatten * largest(arcs.map(spanOf)) / 2, top = heightOf(above);
  const path = (arc, isAbove) => `M${x(arc.sites[0])} ${isAbove ? top : top + axis}` +
    `A${spanOf(arc) / 2} ${flatten * spanOf(arc) / 2} 0 0 ${+isAbove} ${x(arc.sites[1])} ${isAbove ? top : top + axis}`;
  const thick = Math.max(0.4, Math.min(3, 0.6 * step));
  const draw = isAbove => arc => fill(stroke(path(arc, isAbove), arc.color, thick, {"stroke-dasharray": arc.dashed ? "4 2" : "none"}),
    "pair" in arc ? {"data-pair": arc.pair} : {}, [svg("title", {}, arc.tooltip)]);
  const centred = {"text-anchor": "middle"}, numbers = [], every = Math.max(5, roundStep(sites.length * 40 / width));
  let free = 0;
  for (const site of sites.filter(site => (site + 1) % every === 0)) {
    if (x(site) < free) continue;
    free = x(site) + 30;
    numbers.push(stroke(`M${x(site)} ${top + size + 2}v4`, MUTED, 0.7), label(x(site), top + size + 16, String(site + 1), {...centred, "font-size": 10, fill: MUTED}));
  }
  const letters = sites.length > MOST_DRAWN ? [] : sites.map(site => label(x(site), top + size, letter(site), {...centred, "font-size": size}));
  figure(id, width, top + axis + heightOf(below), mark, stroke(`M${margin} ${top}H${width - margin}m0 ${axis}H${margin}`, FAINT, 1),
    label(2, top + 10, "5′"), label(width - 2, top + 10, "3′", {"text-anchor": "end"}), letters, numbers, below.map(draw(false)), above.map(draw(true)));
  return k => [above, below].flatMap((arcs, side) => arcs.filter(arc => arc.pair === k).map(arc => stroke(path(arc, !side), HIGHLIGHT, thick + 5)));
}
