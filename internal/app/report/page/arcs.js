// An arc diagram: the columns on a line, with one set of pairs above it and another below.
// An arc is {sites, color, tooltip}, and may have dashed, and the index of a pair.
// drawArcs returns a function that marks the sites of the chosen pair.
function drawArcs(id, legend, above, below) {
  const width = 680, margin = 16, axis = 22, tallest = 190, step = (width - 2 * margin) / Math.max(1, allSites.length - 1);
  const x = site => +(margin + site * step).toFixed(2), spanOf = ({sites}) => (sites[1] - sites[0]) * step;
  const flatten = Math.min(1, 2 * tallest / largest([...above, ...below].map(spanOf)));
  const heightOf = arcs => 8 + flatten * largest(arcs.map(spanOf)) / 2, top = heightOf(above);
  const path = (arc, isAbove) => `M${x(arc.sites[0])} ${isAbove ? top : top + axis}` +
    `A${spanOf(arc) / 2} ${flatten * spanOf(arc) / 2} 0 0 ${+isAbove} ${x(arc.sites[1])} ${isAbove ? top : top + axis}`;
  const thick = Math.max(0.4, Math.min(3, 0.6 * step));
  const draw = isAbove => arc => fill(stroke(path(arc, isAbove), arc.color, thick, {"stroke-dasharray": arc.dashed ? "4 2" : "none"}),
    "pair" in arc ? {"data-pair": arc.pair} : {}, [svg("title", {}, arc.tooltip)]);
  const every = Math.max(5, roundStep(allSites.length / 14)), mark = svg("g", {});
  const numbers = allSites.filter(site => site === 0 || (site + 1) % every === 0).flatMap(site => [
    stroke(`M${x(site)} ${top}v4`, MUTED, 0.7), label(x(site), top + 15, String(site + 1), {"font-size": 10, "text-anchor": "middle", fill: MUTED})]);
  showLegend(id, legend);
  figure(id, width, top + axis + heightOf(below), mark, stroke(`M${margin} ${top}H${width - margin}m0 ${axis}H${margin}`, FAINT, 1),
    numbers, below.map(draw(false)), above.map(draw(true)));
  return sites => mark.replaceChildren(stroke(path({sites}, true), "#f0e442", thick + 5));
}
