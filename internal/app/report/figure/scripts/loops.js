// A nested structure as a tree of loops. A helix is a straight ladder, and the loop at its end a circle. Between each two
// helices of a loop runs a span of backbone, and the lengths of the spans alone fix the drawing.
// Neighbouring bases are at least 1 apart, y points up, and the backbone runs clockwise from 5' to 3'.
const PAIR_WIDTH = 1.7;
const LEAST_HAIRPIN = 3;  // the shortest span that can close a circle
const MOST_STRAIGHTENING = 2.2;  // how far the short side of a bulge is stretched, so that the stem runs on

// newLoop takes what a helix of some pairs encloses, from its first site. The outermost loop has no pairs.
// Span s lies between slots s and s + 1. Slot 0 is the loop's own helix, and the others are its children's.
function newLoop(partner, first, pairs, parent) {
  const loop = {first, last: parent ? partner[first] : partner.length - 1, pairs, parent, depth: parent ? parent.depth + 1 : 0,
    children: [], spans: [{sites: []}], shape: null, pieces: null, clashes: [], allClashes: null};
  for (let site = first + pairs; site <= loop.last - pairs; site++) {
    if (partner[site] < 0) {
      loop.spans.at(-1).sites.push(site);
      continue;
    }
    let stacked = 1;
    while (partner[site + stacked] === partner[site] - stacked && 2 * stacked < partner[site] - site) stacked++;
    const child = newLoop(partner, site, stacked, loop);
    child.slot = loop.children.push(child);
    loop.spans.push({sites: []});
    site = partner[site];
  }
  for (const span of loop.spans) span.least = Math.max(span.sites.length + 1, loop.children.length ? 1 : LEAST_HAIRPIN);
  const longest = largest(loop.spans.map(span => span.least)), isInStem = parent && loop.children.length === 1;
  for (const span of loop.spans) {
    span.loop = loop;
    span.natural = isInStem && longest - span.least < 8 ? Math.min(longest, MOST_STRAIGHTENING * span.least) : span.least;
    span.length = span.natural;
  }
  return loop;
}

// resizeSpan also forgets what was worked out from the old length: in its own loop all, and above it what concerns that arm.
function resizeSpan(span, length) {
  span.length = length;
  Object.assign(span.loop, {shape: null, pieces: null, clashes: [], allClashes: null});
  for (let loop = span.loop; loop.parent; loop = loop.parent) {
    const parent = loop.parent, moved = OWN_PIECES + loop.slot - 1;
    parent.pieces = null;
    parent.allClashes = null;
    parent.clashes[moved] = [];
    for (let later = moved + 1; later < parent.clashes.length; later++) delete parent.clashes[later]?.[moved];
  }
}

// circleOf finds the radius r at which a loop's helices and spans go once round:
//   2π = helices · 2 asin(PAIR_WIDTH / 2r) + Σ lengths · 2 asin(1 / 2r)
function circleOf(loop) {
  const length = loop.spans.reduce((sum, span) => sum + span.length, 0), helices = loop.spans.length;
  let low = PAIR_WIDTH / 2, radius = length + helices * PAIR_WIDTH;
  for (let i = 0; i < 24; i++) {
    const middle = (low + radius) / 2;
    if (steady(helices * Math.asin(PAIR_WIDTH / 2 / middle) + length * Math.asin(0.5 / middle)) > Math.PI) low = middle; else radius = middle;
  }
  return {radius, perHelix: 2 * arcSine(PAIR_WIDTH / 2 / radius), perLength: 2 * arcSine(0.5 / radius)};
}

// walkSpan calls visit with each site of a span and its distance from the start. Where the span is stretched it adds
// steps without a site, so that no two are much over 1 apart.
function walkSpan(span, visit) {
  const links = span.sites.length + 1, spacing = span.length / links, steps = Math.ceil(spacing / 1.25);
  for (let step = 1; step < links * steps; step++) {
    visit(step % steps ? undefined : span.sites[step / steps - 1], step * spacing / steps);
  }
}

// A frame is where a loop's helix starts, and the sine and cosine of its heading, clockwise from straight up.
const UPRIGHT = {x: 0, y: 0, sin: 0, cos: 1};

// outOf takes a point from a frame into the coordinates around that.
const outOf = (frame, {x, y}) => ({x: frame.x + x * frame.cos + y * frame.sin, y: frame.y - x * frame.sin + y * frame.cos});

function joinFrames(outer, inner) {
  const frame = outOf(outer, inner);
  frame.sin = outer.sin * inner.cos + outer.cos * inner.sin;
  frame.cos = outer.cos * inner.cos - outer.sin * inner.sin;
  return frame;
}

// shapeOf lays a loop out in its own frame: the two strands of its helix, the points of each span, a centre and a radius,
// and the frames of its children.
function shapeOf(loop) {
  if (loop.shape) return loop.shape;
  // A lone pair stands half a step from both of its loops, whose bases would otherwise touch.
  const neck = loop.pairs === 1 ? 0.5 : 0, strands = [[], []];
  for (let k = 0; k < loop.pairs; k++) {
    strands[0].push({site: loop.first + k, x: -PAIR_WIDTH / 2, y: neck + k});
    strands[1].unshift({site: loop.last - k, x: PAIR_WIDTH / 2, y: neck + k});
  }
  loop.shape = loop.isLine ? lineShape(loop) : circleShape(loop, 2 * neck + loop.pairs - 1);
  loop.shape.strands = strands;
  return loop.shape;
}

function circleShape(loop, helixEnd) {
  const {radius, perHelix, perLength} = circleOf(loop), inner = radius * cosine(perHelix / 2);
  const centre = {x: 0, y: helixEnd + inner}, frames = [];
  let angle = Math.PI;
  const spans = loop.spans.map((span, s) => {
    const start = angle + perHelix / 2, points = [];
    walkSpan(span, (site, along) => {
      const at = start + along * perLength;
      points.push({site, span, x: radius * sine(at), y: centre.y + radius * cosine(at)});
    });
    angle = start + span.length * perLength + perHelix / 2;
    const sin = sine(angle), cos = cosine(angle);
    if (loop.children[s]) frames.push({x: inner * sin, y: centre.y + inner * cos, sin, cos});
    return points;
  });
  return {centre, radius, perHelix, perLength, spans, frames};
}

// lineShape lays the outermost loop from left to right, with its helices standing on it.
function lineShape(loop) {
  const frames = [];
  let x = 0;
  const spans = loop.spans.map((span, s) => {
    const points = [];
    walkSpan(span, (site, along) => points.push({site, span, x: x + along, y: 0}));
    x += span.length + PAIR_WIDTH;
    if (loop.children[s]) frames.push({...UPRIGHT, x: x - PAIR_WIDTH / 2});
    return points;
  });
  return {centre: {x: x / 2, y: 0}, radius: x / 2, spans, frames};
}

// trace adds the backbone of a loop and of all that it holds to a list of points.
function trace(points, loop, frame) {
  const {strands, spans, frames} = shapeOf(loop);
  const add = own => own.forEach(point => points.push({...point, ...outOf(frame, point)}));
  add(strands[0]);
  spans.forEach((span, s) => {
    add(span);
    if (loop.children[s]) trace(points, loop.children[s], joinFrames(frame, frames[s]));
  });
  add(strands[1]);
  return points;
}
