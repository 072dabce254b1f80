// The figure of a structure, whole or in part, as a drawing or as arcs.

// within cuts a view to the columns from one to another.
function within(view, range) {
  const isInside = site => site >= range[0] && site <= range[1];
  const stem = data.stems.find(({outer}) => outer.join() === range.join());
  const isCut = data.pairs.some(([five, three]) => isInside(five) !== isInside(three));
  return {
    ...view, range, sites: view.sites.filter(isInside), title: `${view.title}, ${stem ? `${stem.name} and what it encloses, ` : ""}columns ${sitesName(range)}`,
    key: [...view.key, ...isCut ? [{text: "Pairs with other parts are not drawn."}] : []],
  };
}

// After `rnamf support`, these pairs have evidence and are no part of the structure that it is drawn on.
const isExtraPair = k => data.answers?.[k] === "other" && data.answers.some(answer => answer !== "other");

// drawStructure takes any of {range, asArcs}.
function drawStructure(medium, whole, {range, asArcs}) {
  const view = {...range ? within(whole, range) : whole, isOther: isExtraPair};
  if (data.hasGenes) view.key = [...view.key, {text: "All genes are drawn in a row, as if they were one molecule.", isFirst: true}];
  const layout = asArcs ? null : layoutOf(view.sites);
  if (layout) return drawMolecule(medium, view, layout);
  return {...drawAsArcs(medium, view), remark: asArcs ? "" : "A drawing of this structure would overlap or be too large, so it is shown as arcs."};
}
