// The figure of a structure, as a drawing or as arcs. drawing.js says what a view holds.
const UNPAIRED = "#f1f3f5";

// consensusView shows the commonest bases.
function consensusView(title, key, look) {
  return {title, key, look, sites: consensusSites, letter: site => data.consensus[site],
    leftOut: {text: "bases left out, as most sequences lack them (pale if 95% do)", color: MUTED,
      has: site => !emptySites[site], isRare: site => shareOf(site, "ACGU") < 5}};
}

// conservationView has the thresholds of R2R. A letter stands for the fewest bases that reach the lowest of them.
function conservationView() {
  const grades = [[97, "#c1121f"], [90, INK], [75, "#7d8590"]], codes = {A: "A", C: "C", G: "G", U: "U", R: "AG", Y: "CU"};
  const look = site => {
    const code = Object.keys(codes).find(c => shareOf(site, codes[c]) >= 75), share = code && shareOf(site, codes[code]);
    if (!code) return {color: "#fff", ink: "#7d8590", text: "○", tooltip: "not conserved"};
    return {color: "#fff", ink: grades.find(([least]) => share >= least)[1], text: code, tooltip: `${code} in ${share}%`};
  };
  const key = [...grades.map(([least, ink]) => letterKey(`in ${least}%`, "N", ink)), letterKey("less", "○", "#7d8590"), {text: "R is A or G, Y is C or U."}];
  return {...consensusView("Consensus structure and conservation", key, look), showsConservation: true};
}

function drawViewAsArcs(view, mark) {
  const drawn = new Set(view.sites), pairs = data.pairs.flatMap((sites, k) => sites.every(site => drawn.has(site)) ? [k] : []);
  const arc = k => {
    const looks = data.pairs[k].map(view.look), {color, tooltip} = looks.find(look => look.dark) ?? looks[0];
    return {sites: data.pairs[k], pair: k, color: [PLAIN, UNPAIRED, "#fff"].includes(color) ? "#9aa2ab" : color,
      dashed: bondIn(view, k) === "mismatch", tooltip: tooltip?.startsWith("pair ") ? tooltip : `pair ${pairName(k)}`};
  };
  const below = pairs.filter(k => !isNested(k));
  showKey("structure", view.title, [...view.showsConservation ? [] : view.key, lineKey("mismatch", MUTED, "4 2"),
    ...below.length ? [{text: "Pairs that cross others are below the line."}] : []]);
  return drawArcs("structure", {sites: view.sites, letter: site => view.look(site).text ?? view.letter(site),
    above: pairs.filter(isNested).map(arc), below: below.map(arc)}, mark);
}

// drawStructure returns a function that marks some pairs.
function drawStructure(view) {
  const wantsArcs = byId("form").value === "arcs", layout = wantsArcs ? null : layoutOf(view.sites), mark = newMark();
  const shapesOf = layout ? drawMolecule("structure", view, layout, mark) : drawViewAsArcs(view, mark);
  byId("structure-note").textContent = layout || wantsArcs ? "" : "A drawing of this structure would overlap or be too small to read, so it is shown as arcs.";
  zoomFigure("structure", "zoom");
  return pairs => {
    mark.replaceChildren(...pairs.flatMap(shapesOf));
    if (mark.firstChild) reveal(byId("structure"), mark);
  };
}

function zoomFigure(id, slider) {
  const drawing = byId(id).firstChild;
  drawing.style.width = `${drawing.viewBox.baseVal.width * 2 ** byId(slider).value}px`;
}

// wireStructure calls redraw when the figure's controls or the window change, and remark after a zoom.
function wireStructure(redraw, remark) {
  for (const id of ["form", "measure"]) byId(id).addEventListener("change", redraw);
  byId("zoom").addEventListener("input", () => {
    zoomFigure("structure", "zoom");
    remark();
  });
  onResize(redraw);
}

// wirePairPage is for a page with a table of pairs beside its structure. draw returns a function that marks some pairs.
function wirePairPage(draw) {
  let mark, chosen = [];
  const choose = pairs => {
    chosen = pairs.filter(k => k >= 0 && k < data.pairs.length);
    mark(chosen);
    markRows("pairs", row => chosen.includes(+row.querySelector("[data-pair]").dataset.pair));
  };
  const redraw = () => {
    mark = draw();
    choose(chosen);
  };
  onClick("pair", k => choose([+k]));
  onClick("helix", h => choose(data.helices[h].pairs));
  onArrow("structure", key => choose([Math.max(0, Math.min(data.pairs.length - 1, (chosen[0] ?? -1) + stepOf(key)))]));
  wireStructure(redraw, () => mark(chosen));
  redraw();
}
