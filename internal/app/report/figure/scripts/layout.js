// Lays out a structure with no two bases overlapping. Where two parts meet, the path of loops between them has curled too
// far, so one of those loops is opened on the inner side. Helices are never stretched, and never leave their loops.
const MOST_ROUNDS = 600;  // for each loop, before an overlap is given up on
const MOST_TRIALS = 400;  // in tidying up, which keeps a large rRNA to a few seconds in the embedded engine
const PAGE_SHAPE = 1.15;  // height over width
const LARGEST_UPRIGHT = 58;  // about the width that a page takes at the smallest letters
const MOST_ON_LINE = 600;  // sites, beyond which a molecule on one line would be too wide

const frameIn = (top, loop) => loop === top ? UPRIGHT : joinFrames(frameIn(top, loop.parent), shapeOf(loop.parent).frames[loop.slot - 1]);
const centreIn = (top, loop) => outOf(frameIn(top, loop), shapeOf(loop).centre);

// curlsLeft takes the sign of the area that a path encloses with the place where its ends meet.
function curlsLeft({turns, place, top}) {
  const corners = turns.flatMap(({loop, entry, exit}) =>
    loop.isLine ? [entry, exit].map(slot => shapeOf(loop).frames[slot - 1] ?? place) : [centreIn(top, loop)]);
  return corners.slice(1).reduce((area, to, i) =>
    area + (corners[i].x - place.x) * (to.y - place.y) - (to.x - place.x) * (corners[i].y - place.y), 0) >= 0;
}

// movesAt lists the changes of one span that would uncurl a turn. gain is how far a unit of its length moves the clash,
// and cost is how much that shows.
function movesAt({loop, entry, exit}, isLeft, {place, top}) {
  const count = loop.spans.length, onLeft = s => (s - entry + count) % count < (exit - entry + count) % count;
  const inner = loop.spans.filter((_, s) => onLeft(s) === (isLeft || Boolean(loop.isLine)));
  const stiffness = loop.children.length === 1 ? 2 : 1;  // a bent stem is harder to read than a wide junction
  const lengthen = gain => inner.map(span => ({span, gain, sign: 1, cost: stiffness * (0.5 + 2 * (span.length / span.least - 1))}));
  if (loop.isLine) return lengthen(1);
  const {radius, perHelix, perLength} = shapeOf(loop), lever = distance(centreIn(top, loop), place) / radius;
  const share = inner.reduce((angle, span) => angle + perHelix + span.length * perLength, 0) / (2 * Math.PI);
  const slack = loop.spans.filter(span => !inner.includes(span) && !span.isOpened && span.length > span.least);
  return [...lengthen(lever * (1 - share)), ...slack.map(span => ({span, gain: lever * share, sign: -1, cost: stiffness}))];
}

function cheapestMove(clash) {
  const isLeft = curlsLeft(clash), moves = clash.turns.filter(canOpen).flatMap(turn => movesAt(turn, isLeft, clash));
  return moves.reduce((best, move) => move.gain / move.cost > best.gain / best.cost ? move : best);
}

// untangle works from the hairpins inward, and reports whether it left no clash.
function untangle(loop) {
  if (!loop.children.every(untangle)) return false;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const moves = new Map(findClashes(loop).map(cheapestMove).map(move => [move.span, move]));
    if (!moves.size) return true;
    for (const {span, gain, sign} of moves.values()) {
      const step = Math.min(0.5 + span.length / 20, Math.max(0.1, 1 / gain));
      span.isOpened ||= sign > 0;
      resizeSpan(span, Math.max(span.least, span.length + sign * step));
    }
  }
  return false;
}

const spansOf = loop => [...loop.spans, ...loop.children.flatMap(spansOf)];
const excess = span => (span.length - span.natural) / span.least;

// relax takes back what later moves made needless, the most conspicuous first.
function relax(root) {
  let trials = MOST_TRIALS;
  for (const span of spansOf(root).filter(excess).sort((a, b) => Math.abs(excess(b)) - Math.abs(excess(a)))) {
    for (const part of [1, 0.5, 0.25, 0.25]) {
      const before = span.length;
      if (Math.abs(span.natural - before) * part < 0.1 || trials-- <= 0) continue;
      resizeSpan(span, before + part * (span.natural - before));
      if (findClashes(root, true).length) resizeSpan(span, before);
    }
  }
}

// layOutAs returns null if it cannot avoid an overlap. The outermost loop is a line, or else a circle that opens downward,
// unless it has only one helix, which then stands on top.
function layOutAs(partner, isLine) {
  const root = Object.assign(newLoop(partner, 0, 0, null), {isLine});
  if (!untangle(root)) return null;
  relax(root);
  const {sin, cos} = root.children.length === 1 ? shapeOf(root).frames[0] : UPRIGHT;
  const traced = trace([], root, {...UPRIGHT, sin: -sin, cos});
  const points = traced.slice(traced.findIndex(p => p.site === 0), traced.findIndex(p => p.site === partner.length - 1) + 1)
    .filter(p => p.site !== undefined || p.span.length > MOST_STRAIGHTENING);
  return {...turnedBy(points.map(p => ({site: p.site, x: p.x, y: -p.y})), 0), isLine, longestLink: largest(root.spans.map(span => span.length / span.least))};
}

// turnedBy turns a backbone, and moves it to the corner of its box.
function turnedBy(points, angle) {
  const frame = {...UPRIGHT, sin: sine(angle), cos: cosine(angle)}, turned = points.map(point => outOf(frame, point));
  const left = turned.reduce((least, p) => Math.min(least, p.x), Infinity), top = turned.reduce((least, p) => Math.min(least, p.y), Infinity);
  const backbone = turned.map((p, i) => ({site: points[i].site, x: p.x - left, y: p.y - top}));
  return {backbone, width: largest(backbone.map(p => p.x)), height: largest(backbone.map(p => p.y))};
}

// turnToFit keeps a layout upright, unless it is large and would fit a page much better when turned.
function turnToFit(layout) {
  const sizeOf = ({width, height}) => Math.max(width, height / PAGE_SHAPE);
  if (sizeOf(layout) < LARGEST_UPRIGHT) return layout;
  const best = [1, -1, 2, -2, 3, -3, 4].map(step => turnedBy(layout.backbone, step * Math.PI / 8)).reduce((a, b) => sizeOf(b) < sizeOf(a) ? b : a);
  return sizeOf(best) < 0.93 * sizeOf(layout) ? {...best, isLine: false} : layout;
}

// layOutStructure takes each site's partner, or -1. It returns the backbone with y pointing down, or null.
function layOutStructure(partner) {
  const extent = layout => Math.max(layout.width, layout.height);
  const line = partner.length > MOST_ON_LINE ? null : layOutAs(partner, true);
  if (line && extent(line) < 45 && line.longestLink < 8) return line;
  const circle = layOutAs(partner, false);
  const best = line && (!circle || extent(line) < 1.3 * extent(circle) && line.longestLink < 8) ? line : circle;
  return best && turnToFit(best);
}
