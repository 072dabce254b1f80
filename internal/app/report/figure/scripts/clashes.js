// Finds where two parts of a layout come too close. A part is a loop's helix or its circle.
// Every part and every arm has a circle around it, and only those whose circles meet are looked into.
const CLEARANCE = 1.45;  // between parts that share no loop
const OWN_PIECES = 2;  // of a loop, before those of its children

// A helix and the circles at its ends are clear of each other by construction, and so are the helices of one circle.
const touches = (part, loop) => part.loop === loop || part.onHelix && part.loop.parent === loop;
const shareLoop = (a, b) => touches(a, b.loop) || b.onHelix && touches(a, b.loop.parent);

// pathBetween lists the loops from one part to another, each with the slots by which the path enters and leaves.
// A slot is undefined where the part is the loop's own circle.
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
  return [...up, {loop: from, entry, exit}, ...down];
}

const canOpen = turn => turn.entry !== undefined && turn.exit !== undefined;

// piecesOf returns a loop's two parts, and then the arm of each child, each with its circle in the loop's frame.
function piecesOf(loop) {
  if (loop.pieces) return loop.pieces;
  const shape = shapeOf(loop), middle = loop.pairs / 2;
  shape.parts ??= [
    {loop, onHelix: true, x: 0, y: middle, radius: middle + PAIR_WIDTH / 2, points: shape.strands.flat()},
    {loop, x: shape.centre.x, y: shape.centre.y, radius: shape.radius, points: shape.spans.flat()},
  ];
  const arms = loop.children.map((child, s) => {
    const frame = shape.frames[s], around = circleAround(child), {x, y} = outOf(frame, around);
    return {loop: child, frame, x, y, radius: around.radius};
  });
  loop.pieces = shape.parts.concat(arms);
  loop.around = loop.pieces.reduce(joinCircles);
  return loop.pieces;
}

function circleAround(loop) {
  piecesOf(loop);
  return loop.around;
}

function joinCircles(a, b) {
  const apart = distance(a, b), radius = (apart + a.radius + b.radius) / 2;
  if (radius <= Math.max(a.radius, b.radius)) return a.radius > b.radius ? a : b;
  const circle = between(a, b, (radius - a.radius) / apart);
  circle.radius = radius;
  return circle;
}

// A sighting is a piece as seen from the loop in which a clash is sought: its circle there, the frame that it lies in,
// and how many loops lie between.
function sight(piece, frame, passed) {
  return {
    x: frame.x + piece.x * frame.cos + piece.y * frame.sin, y: frame.y - piece.x * frame.sin + piece.y * frame.cos,
    radius: piece.radius, piece, frame, passed,
  };
}

function areNear(a, b, reach) {
  const dx = a.x - b.x, dy = a.y - b.y;
  return dx * dx + dy * dy < reach * reach;
}

// shortestClash returns that with the fewest turns between two sightings whose circles meet, if it beats the best so far.
// It is the inner loop of a layout, and so tests the pieces of an arm in that arm's own frame, without making objects.
function shortestClash(a, b, best) {
  if (a.piece.points && b.piece.points) return clashOfParts(a, b, best);
  const opensFirst = b.piece.points || !a.piece.points && a.radius > b.radius, arm = opensFirst ? a : b, other = opensFirst ? b : a;
  if (best && a.passed + b.passed + 1 >= best.turns.length) return best;
  const frame = joinFrames(arm.frame, arm.piece.frame), pieces = arm.piece.loop.pieces;
  const x = (other.x - frame.x) * frame.cos - (other.y - frame.y) * frame.sin;
  const y = (other.x - frame.x) * frame.sin + (other.y - frame.y) * frame.cos;
  for (let k = 0; k < pieces.length; k++) {
    const piece = pieces[k], dx = piece.x - x, dy = piece.y - y, reach = piece.radius + other.radius + CLEARANCE;
    if (dx * dx + dy * dy >= reach * reach) continue;
    const inner = sight(piece, frame, piece.points ? arm.passed : arm.passed + 1);
    best = opensFirst ? shortestClash(inner, b, best) : shortestClash(a, inner, best);
  }
  return best;
}

function pointsNear(part, other) {
  return part.piece.points.map(point => outOf(part.frame, point)).filter(point => areNear(point, other, other.radius + CLEARANCE));
}

function clashOfParts(a, b, best) {
  if (shareLoop(a.piece, b.piece)) return best;
  const [small, large] = a.radius < b.radius ? [a, b] : [b, a], some = pointsNear(small, large);
  const place = some.length && pointsNear(large, small).find(point => some.some(other => areNear(point, other, CLEARANCE)));
  if (!place) return best;
  const turns = pathBetween(a.piece, b.piece);
  return turns.some(canOpen) && !(best?.turns.length <= turns.length) ? {turns, place} : best;
}

const clashBetween = (a, b) => areNear(a, b, a.radius + b.radius + CLEARANCE) ? shortestClash(sight(a, UPRIGHT, 0), sight(b, UPRIGHT, 0), null) : null;

// findClashes returns the shortest between each two pieces of a loop, and of every loop that it holds.
// A clash has the loop in whose frame its place is given as its top.
function findClashes(loop, stopsAtFirst) {
  if (loop.allClashes) return loop.allClashes;
  const pieces = piecesOf(loop), found = loop.children.flatMap(child => findClashes(child, stopsAtFirst));
  for (let later = OWN_PIECES; later < pieces.length; later++) {
    const known = loop.clashes[later] ??= [];
    for (let earlier = 0; earlier < later; earlier++) {
      if (stopsAtFirst && found.length) return found;
      if (known[earlier] === undefined) known[earlier] = clashBetween(pieces[earlier], pieces[later]);
      if (known[earlier]) found.push({...known[earlier], top: loop});
    }
  }
  loop.allClashes = found;
  return found;
}
