// Lays out a structure with no two bases overlapping. Where two parts meet, the path of loops between them has curled too
// far, so one of those loops is opened on the inner side. Helices are never stretched, and never leave their loops.
const CLEARANCE = 1.45;  // between parts that share no loop
const MOST_ROUNDS = 600;  // for each loop, before an overlap is given up on
const RELAXING_WORK = 250000;  // sites that may be traced in tidying up, which keeps a large rRNA to about a second
const MOST_ON_LINE = 600;  // sites, beyond which a molecule on one line would be too wide

// Grid finds the points near a place.
class Grid {
  cells = new Map();
  constructor(reach) { this.reach = reach; }
  key(point, dx, dy) { return (Math.floor(point.x / this.reach) + dx) * 16381 + Math.floor(point.y / this.reach) + dy; }
  add(point) {
    const key = this.key(point, 0, 0);
    if (!this.cells.get(key)?.push(point)) this.cells.set(key, [point]);
  }
  // some reports whether a test holds for any point within reach.
  some(point, test = () => true) {
    for (let dx = -1; dx <= 1; dx++) {
      for (let dy = -1; dy <= 1; dy++) {
        for (const other of this.cells.get(this.key(point, dx, dy)) ?? []) {
          if ((other.x - point.x) ** 2 + (other.y - point.y) ** 2 < this.reach ** 2 && test(other)) return true;
        }
      }
    }
    return false;
  }
}

// A helix and the circles at its ends are clear of each other by construction, and so are the helices of one circle.
const touches = (point, loop) => point.loop === loop || point.onHelix && point.loop.parent === loop;
const shareLoop = (a, b) => touches(a, b.loop) || b.onHelix && touches(a, b.loop.parent);

// pathBetween lists the loops from one point to a later one, each with the slots by which the path enters and leaves.
// A slot is undefined where the point itself lies on the loop.
function pathBetween(a, b) {
  const up = [], down = [];
  let from = a.loop, to = b.loop, entry = a.onHelix ? 0 : undefined, exit = b.onHelix ? 0 : undefined;
  while (from !== to) {
    if (from.depth >= to.depth) {
      if (entry !== 0) up.push({loop: from, entry, exit: 0});
      entry = from.slot;
      from = from.parent;
    } else {
      if (exit !== 0) down.unshift({loop: to, entry: 0, exit});
      exit = to.slot;
      to = to.parent;
    }
  }
  const top = {loop: from, entry, exit};
  return {top, turns: [...up, top, ...down], place: a};
}

const canOpen = turn => turn.entry !== undefined && turn.exit !== undefined;

// findClashes returns the shortest path of those between each two arms of a loop.
function findClashes(points) {
  const grid = new Grid(CLEARANCE), clashes = new Map();
  for (const point of points) {
    grid.some(point, earlier => {
      if (shareLoop(earlier, point)) return false;
      const path = pathBetween(earlier, point), key = `${path.top.loop.first} ${path.top.entry} ${path.top.exit}`;
      if (path.turns.some(canOpen) && !(clashes.get(key)?.turns.length <= path.turns.length)) clashes.set(key, path);
      return false;
    });
    grid.add(point);
  }
  return [...clashes.values()];
}

// curlsLeft takes the sign of the area that a path encloses with the place where its ends meet.
function curlsLeft({turns, place}) {
  const corners = turns.flatMap(({loop, entry, exit}) => loop.isLine ? [entry, exit].map(slot => loop.children[slot - 1]?.foot ?? place) : [loop]);
  return corners.slice(1).reduce((area, to, i) =>
    area + (corners[i].x - place.x) * (to.y - place.y) - (to.x - place.x) * (corners[i].y - place.y), 0) >= 0;
}

// movesAt lists the changes of one span that would uncurl a turn. gain is how far a unit of its length moves the clash,
// and cost is how much that shows.
function movesAt({loop, entry, exit}, isLeft, place) {
  const count = loop.spans.length, onLeft = s => (s - entry + count) % count < (exit - entry + count) % count;
  const inner = loop.spans.filter((_, s) => onLeft(s) === (isLeft || Boolean(loop.isLine)));
  const stiffness = loop.children.length === 1 ? 2 : 1;  // a bent stem is harder to read than a wide junction
  const lengthen = gain => inner.map(span => ({span, gain, sign: 1, cost: stiffness * (0.5 + 2 * (span.length / span.least - 1))}));
  if (loop.isLine) return lengthen(1);
  const {radius, perHelix, perLength} = circleOf(loop), lever = Math.hypot(loop.x - place.x, loop.y - place.y) / radius;
  const share = inner.reduce((angle, span) => angle + perHelix + span.length * perLength, 0) / (2 * Math.PI);
  const slack = loop.spans.filter(span => !inner.includes(span) && !span.isOpened && span.length > span.least);
  return [...lengthen(lever * (1 - share)), ...slack.map(span => ({span, gain: lever * share, sign: -1, cost: stiffness}))];
}

function cheapestMove(clash) {
  const isLeft = curlsLeft(clash), moves = clash.turns.filter(canOpen).flatMap(turn => movesAt(turn, isLeft, clash.place));
  return moves.reduce((best, move) => move.gain / move.cost > best.gain / best.cost ? move : best);
}

const traceAlone = loop => trace([], loop, 0, 0, 0);

// untangle works from the hairpins inward, and reports whether it left no clash.
function untangle(loop) {
  if (!loop.children.every(untangle)) return false;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const moves = new Map(findClashes(traceAlone(loop)).map(cheapestMove).map(move => [move.span, move]));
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
  let trials = RELAXING_WORK / root.last;
  for (const span of spansOf(root).filter(excess).sort((a, b) => Math.abs(excess(b)) - Math.abs(excess(a)))) {
    for (const part of [1, 0.5, 0.25, 0.25]) {
      const before = span.length;
      if (Math.abs(span.natural - before) * part < 0.1 || trials-- <= 0) continue;
      resizeSpan(span, before + part * (span.natural - before));
      if (findClashes(traceAlone(root)).length) resizeSpan(span, before);
    }
  }
}

// layOutAs returns null if it cannot avoid an overlap. The outermost loop is a line, or else a circle that opens downward,
// unless it has only one helix, which then stands on top.
function layOutAs(partner, isLine) {
  const root = Object.assign(newLoop(partner, 0, 0, null), {isLine});
  if (!untangle(root)) return null;
  relax(root);
  traceAlone(root);
  const traced = trace([], root, 0, 0, isLine || root.children.length !== 1 ? 0 : -root.children[0].heading);
  const points = traced.slice(traced.findIndex(p => p.site === 0), traced.findIndex(p => p.site === partner.length - 1) + 1)
    .filter(p => p.site !== undefined || p.span.length > MOST_STRAIGHTENING);
  const left = points.reduce((least, p) => Math.min(least, p.x), Infinity), top = points.reduce((most, p) => Math.max(most, p.y), -Infinity);
  const backbone = points.map(p => ({site: p.site, x: p.x - left, y: top - p.y}));
  return {backbone, isLine, width: largest(backbone.map(p => p.x)), height: largest(backbone.map(p => p.y)),
    longestLink: largest(root.spans.map(span => span.length / span.least))};
}

// layOutStructure takes each site's partner, or -1. It returns the backbone with y pointing down, or null.
function layOutStructure(partner) {
  const extent = layout => Math.max(layout.width, layout.height);
  const line = partner.length > MOST_ON_LINE ? null : layOutAs(partner, true);
  if (line && extent(line) < 45 && line.longestLink < 8) return line;
  const circle = layOutAs(partner, false);
  return line && (!circle || extent(line) < 1.3 * extent(circle) && line.longestLink < 8) ? line : circle;
}
