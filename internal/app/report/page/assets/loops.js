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
    children: [], spans: [{sites: []}]};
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

function resizeSpan(span, length) {
  span.length = length;
  span.loop.circle = null;
}

// circleOf finds the radius r at which a loop's helices and spans go once round:
//   2π = helices · 2 asin(PAIR_WIDTH / 2r) + Σ lengths · 2 asin(1 / 2r)
function circleOf(loop) {
  if (loop.circle) return loop.circle;
  const length = loop.spans.reduce((sum, span) => sum + span.length, 0), helices = loop.spans.length;
  let low = PAIR_WIDTH / 2, radius = length + helices * PAIR_WIDTH;
  for (let i = 0; i < 24; i++) {
    const middle = (low + radius) / 2;
    if (helices * Math.asin(PAIR_WIDTH / 2 / middle) + length * Math.asin(0.5 / middle) > Math.PI) low = middle; else radius = middle;
  }
  return loop.circle = {radius, perHelix: 2 * Math.asin(PAIR_WIDTH / 2 / radius), perLength: 2 * Math.asin(0.5 / radius)};
}

// walkSpan calls visit with each site of a span and its distance from the start. Where the span is stretched it adds
// steps without a site, so that no two are much over 1 apart.
function walkSpan(span, visit) {
  const links = span.sites.length + 1, spacing = span.length / links, steps = Math.ceil(spacing / 1.25);
  for (let step = 1; step < links * steps; step++) {
    visit(step % steps ? undefined : span.sites[step / steps - 1], step * spacing / steps);
  }
}

// trace adds the backbone of a loop and of all that it holds to a list of points. The loop's helix starts at (x, y),
// and heads at an angle clockwise from straight up.
function trace(points, loop, x, y, heading) {
  const sin = Math.sin(heading), cos = Math.cos(heading);
  // A lone pair stands half a step from both of its loops, whose bases would otherwise touch.
  const neck = loop.pairs === 1 ? 0.5 : 0;
  const rung = (k, side) => points.push({site: side < 0 ? loop.first + k : loop.last - k, loop, onHelix: true,
    x: x + (neck + k) * sin + side * cos * PAIR_WIDTH / 2, y: y + (neck + k) * cos - side * sin * PAIR_WIDTH / 2});
  for (let k = 0; k < loop.pairs; k++) rung(k, -1);
  if (loop.isLine) {
    traceLine(points, loop);
  } else {
    const {radius, perHelix} = circleOf(loop), reach = 2 * neck + loop.pairs - 1 + radius * Math.cos(perHelix / 2);
    loop.x = x + reach * sin;
    loop.y = y + reach * cos;
    traceCircle(points, loop, heading + Math.PI);
  }
  for (let k = loop.pairs - 1; k >= 0; k--) rung(k, 1);
  return points;
}

function traceCircle(points, loop, angle) {
  const {radius, perHelix, perLength} = circleOf(loop), inner = radius * Math.cos(perHelix / 2);
  loop.spans.forEach((span, s) => {
    const start = angle + perHelix / 2;
    walkSpan(span, (site, along) => {
      const at = start + along * perLength;
      points.push({site, loop, span, x: loop.x + radius * Math.sin(at), y: loop.y + radius * Math.cos(at)});
    });
    angle = start + span.length * perLength + perHelix / 2;
    if (!loop.children[s]) return;
    loop.children[s].heading = angle;
    trace(points, loop.children[s], loop.x + inner * Math.sin(angle), loop.y + inner * Math.cos(angle), angle);
  });
}

// traceLine lays the outermost loop from left to right, with its helices standing on it.
function traceLine(points, loop) {
  let x = 0;
  loop.spans.forEach((span, s) => {
    walkSpan(span, (site, along) => points.push({site, loop, span, x: x + along, y: 0}));
    x += span.length + PAIR_WIDTH;
    if (!loop.children[s]) return;
    loop.children[s].foot = {x: x - PAIR_WIDTH / 2, y: 0};
    trace(points, loop.children[s], x - PAIR_WIDTH / 2, 0, 0);
  });
}
