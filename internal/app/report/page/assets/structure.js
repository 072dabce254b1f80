// The figure of a structure on a page, with its controls.
const VIEW_NAMES = {conservation: "the consensus", probability: "probabilities", node: "the chosen node", changes: "its changes"};
const zoomOf = slider => ({zoom: 2 ** byId(slider).value});

// showStructure returns a function that marks some pairs.
function showStructure(view) {
  const range = data.stems[byId("domain").value]?.outer, hasSites = range && view.sites.some(site => site >= range[0] && site <= range[1]);
  const choices = {range: hasSites ? range : null, asArcs: byId("form").value === "arcs"};
  byId("structure-note").textContent = range && !hasSites ? "This molecule lacks that part, so it is shown whole." : "";
  const {marksOf, remark} = showFigure("structure", medium => drawStructure(medium, view, choices), zoomOf("zoom"));
  if (remark) byId("structure-note").textContent = remark;
  return pairs => {
    const marks = setMarks("structure", "under", pairs.flatMap(marksOf));
    if (marks.firstChild) reveal(byId("structure"), marks);
  };
}

// wireStructure offers some views, and calls redraw when the figure's controls or the window change.
function wireStructure(views, redraw) {
  setOptions("measure", views, VIEW_NAMES);
  byId("domain").append(...data.stems.map((stem, s) => html("option", {value: s}, `${stem.name} (${stem.outer[0] + 1}–${stem.outer[1] + 1})`)));
  for (const id of ["form", "measure", "domain"]) byId(id).addEventListener("change", redraw);
  byId("zoom").addEventListener("input", () => keepingCentre(byId("structure"), redraw));
  onResize(redraw);
}

function keepingCentre(box, change) {
  const across = (box.scrollLeft + box.clientWidth / 2) / box.scrollWidth, down = (box.scrollTop + box.clientHeight / 2) / box.scrollHeight;
  change();
  if (!box.querySelector(".mark > *")) box.scrollTo(across * box.scrollWidth - box.clientWidth / 2, down * box.scrollHeight - box.clientHeight / 2);
}

// wirePairPage is for a page with a table of pairs beside its structure. It returns a function that draws all again.
// showMore may show a further figure, and then returns a function that marks some pairs in that.
function wirePairPage(showMore) {
  let markers, chosen = [];
  const choose = pairs => {
    chosen = pairs.filter(k => k >= 0 && k < data.pairs.length);
    markers.forEach(mark => mark?.(chosen));
    markRows("pairs", row => chosen.includes(+row.querySelector("[data-pair]").dataset.pair));
  };
  const redraw = () => {
    markers = [showStructure(STRUCTURE_VIEWS[byId("measure").value]()), showMore?.()];
    choose(chosen);
  };
  onClick("pair", k => choose([+k]));
  onClick("helix", h => choose(data.helices[h].pairs));
  onArrow("structure", key => choose([clamp((chosen[0] ?? -1) + stepOf(key), 0, data.pairs.length - 1)]));
  wireStructure(Object.keys(STRUCTURE_VIEWS), redraw);
  redraw();
  return redraw;
}
