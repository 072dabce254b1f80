// A secondary structure laid out with no two bases overlapping. Loops are circles and helices are ladders,
// and a helix that would hit something is turned aside or moved outward on a stalk. Neighbouring bases are 1 apart.
const PAIR_WIDTH = 1.7, CLEARANCE = 0.93;

class Occupancy {
  cells = new Map();
  key = (x, y) => Math.floor(x) * 100003 + Math.floor(y);
  add(point) {
    const key = this.key(point.x, point.y);
    if (!this.cells.get(key)?.push(point)) this.cells.set(key, [point]);
  }
  hits(point, owner) {
    for (let cell = 0; cell < 9; cell++) {
      const near = this.cells.get(this.key(point.x + cell % 3 - 1, point.y + Math.floor(cell / 3) - 1));
      if (near?.some(other => other.owner !== owner && Math.hypot(other.x - point.x, other.y - point.y) < CLEARANCE)) return true;
    }
    return false;
  }
}

// circleFor returns the radius on which some chords go once round, and the angle of each.
function circleFor(chords) {
  const angle = (chord, radius) => 2 * Math.asin(Math.min(1, chord / 2 / radius));
  let low = largest(chords) / 2, high = chords.length * PAIR_WIDTH;
  for (let i = 0; i < 40; i++) {
    const radius = (low + high) / 2;
    if (chords.reduce((sum, chord) => sum + angle(chord, radius), 0) > 2 * Math.PI) low = radius; else high = radius;
  }
  return {radius: high, angles: chords.map(chord => angle(chord, high))};
}

// STANCES are the ways to move a helix clear, the least conspicuous first.
const STANCES = [{out: 0, bend: 0}];
for (let out = 1; out < 2000; out += 0.5 + out / 6) for (let step = -5; step <= 5; step++) STANCES.push({out, bend: step / 4});
STANCES.sort((a, b) => a.out + 3 * Math.abs(a.bend) - b.out - 3 * Math.abs(b.bend));

const stalk = length => Array.from({length: 2 * Math.max(0, Math.floor(length - 1))}, (_, n) => ({x: (n % 2 - 0.5) * PAIR_WIDTH, y: 1 + (n >> 1)}));

// mover carries a helix's own coordinates to those of the loop that it leaves.
function mover(arm, bend, out) {
  const dx = Math.sin(arm.heading + bend), dy = Math.cos(arm.heading + bend);
  return p => ({site: p.site, owner: arm.owner, x: arm.x + dx * (out + p.y) + dy * p.x, y: arm.y + dy * (out + p.y) - dx * p.x});
}

// layOutLoop places what lies between sites i and j, given that they sit either side of the origin and that
// their helix runs down from there. A point without a site only keeps its place clear.
function layOutLoop(partner, i, j) {
  const items = []; // unpaired sites, and the first sites of helices
  for (let k = i + 1; k < j; k = Math.max(k, partner[k]) + 1) items.push(k);
  const helices = items.filter(k => partner[k] > k);
  const chords = [1, ...items.flatMap(k => partner[k] > k ? [PAIR_WIDTH, 1] : [1]), PAIR_WIDTH];
  const before = items.indexOf(helices[0]) + 1, after = items.length + 1 - before;
  if (helices.length === 1 && Math.abs(after - before) < 8) { // stretch the shorter side, so that the helix runs straight on
    chords.fill(Math.max(1, after / before), 0, before).fill(Math.max(1, before / after), before + 1, -1);
  }
  const {radius, angles} = circleFor(chords), rise = radius * Math.cos(angles.at(-1) / 2);
  const taken = new Occupancy(), points = [], arms = [];
  const place = point => { points.push(point); taken.add(point); };
  let turn = angles.at(-1) / 2, next = 0;
  for (const k of items) {
    turn += angles[next++];
    if (partner[k] < k) {
      place({site: k, x: -radius * Math.sin(turn), y: rise - radius * Math.cos(turn), owner: "loop"});
      continue;
    }
    const half = angles[next++] / 2, dx = -Math.sin(turn + half), dy = -Math.cos(turn + half), base = radius * Math.cos(half);
    turn += 2 * half;
    arms.push({owner: k, x: dx * base, y: rise + dy * base, heading: Math.atan2(dx, dy), points: layOutHelix(partner, k)});
  }
  // Keep the way out clear for the helix that leads here, and for the start of every other.
  if (i >= 0) for (const p of stalk(Math.min(150, 4 * Math.sqrt(j - i)))) taken.add({x: p.x, y: -p.y, owner: "stem"});
  for (const arm of arms) stalk(4).map(mover(arm, 0, 0)).forEach(p => taken.add(p));
  for (const arm of arms.sort((a, b) => a.points.length - b.points.length)) {
    const isClear = ({out, bend}) => {
      const move = mover(arm, bend, out), free = p => !taken.hits(move(p), arm.owner);
      return arm.points.every(p => p.y === 0 && !out || free(p)) && (out > 200 || stalk(out).slice(4).map(mover(arm, bend, 0)).every(p => !taken.hits(p, arm.owner)));
    };
    const {out, bend} = STANCES.find(isClear) ?? STANCES.at(-1);
    arm.points.map(mover(arm, bend, out)).concat(stalk(out).map(mover(arm, bend, 0))).forEach(place);
  }
  return points;
}

function layOutHelix(partner, i) {
  const points = [];
  let y = 0;
  for (; ; i++, y++) {
    points.push({site: i, x: -PAIR_WIDTH / 2, y}, {site: partner[i], x: PAIR_WIDTH / 2, y});
    if (partner[i + 1] !== partner[i] - 1 || partner[i + 1] <= i + 1) break;
  }
  return points.concat(layOutLoop(partner, i, partner[i]).map(p => ({site: p.site, x: p.x, y: p.y + y})));
}

// layOutStructure takes dot-bracket text, and returns a position for each symbol, turned to fill a frame.
function layOutStructure(text, aspect) {
  const partner = Array(text.length).fill(-1), open = [];
  for (let i = 0; i < text.length; i++) {
    if (text[i] === "(") open.push(i);
    if (text[i] === ")") partner[partner[i] = open.pop()] = i;
  }
  const oneHelix = partner[0] === text.length - 1 && text.length > 1;
  const points = (oneHelix ? layOutHelix(partner, 0) : layOutLoop(partner, -1, text.length)).filter(p => p.site !== undefined).sort((a, b) => a.site - b.site);
  let best;
  for (let degrees = 0; degrees < (oneHelix ? 1 : 180); degrees += 10) {
    const sin = Math.sin(degrees * Math.PI / 180), cos = Math.cos(degrees * Math.PI / 180);
    const turned = points.map(p => ({x: p.x * cos - p.y * sin, y: -p.x * sin - p.y * cos}));
    const left = turned.reduce((m, p) => Math.min(m, p.x), Infinity), top = turned.reduce((m, p) => Math.min(m, p.y), Infinity);
    const positions = turned.map(p => ({x: p.x - left, y: p.y - top}));
    const width = largest(positions.map(p => p.x)), height = largest(positions.map(p => p.y)), size = Math.max(width, height * aspect);
    if (!best || size < best.size * 0.95) best = {positions, width, height, size};
  }
  return best;
}
