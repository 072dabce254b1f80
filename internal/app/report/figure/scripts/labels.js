// Labels beside the bases of a drawing, each where there is room. Lengths are in units of the distance between bases.

// Grid finds the points near a place.
class Grid {
  cells = new Map();
  constructor(reach) { this.reach = reach; }
  key(point, dx, dy) { return (Math.floor(point.x / this.reach) + dx) * 16381 + Math.floor(point.y / this.reach) + dy; }
  add(point) {
    const key = this.key(point, 0, 0);
    if (!this.cells.get(key)?.push(point)) this.cells.set(key, [point]);
  }
  // hasNear reports whether any point is within reach.
  hasNear(point) {
    for (let dx = -1; dx <= 1; dx++) {
      for (let dy = -1; dy <= 1; dy++) {
        for (const other of this.cells.get(this.key(point, dx, dy)) ?? []) {
          if (areNear(other, point, this.reach)) return true;
        }
      }
    }
    return false;
  }
}

// The directions to try, in sixteenths of a turn from the outward one.
const TURNS = [0, 1, -1, 2, -2, 3, -3, 4, -4, 8, 7, -7, 6, -6, 5, -5];

class Labeller {
  taken = new Grid(0.8);

  // Labels have a size, and stay within a margin around the layout. scale is the pixels in a unit.
  constructor(layout, margin, size, scale) {
    Object.assign(this, {layout, margin, size, scale});
    layout.backbone.forEach(point => this.taken.add(point));
  }

  // cover returns points that cover a text.
  cover({x, y}, halfWidth) {
    const points = [], across = Math.ceil(halfWidth / 0.4), up = Math.ceil(this.size / 1.2);
    for (let u = -across; u <= across; u++) {
      for (let v = -up; v <= up; v++) points.push({x: x + halfWidth * u / across, y: y + 0.42 * this.size * v / up});
    }
    return points;
  }

  isFree(point) {
    const isInside = (at, end) => at > 0.4 - this.margin && at < end + this.margin - 0.4;
    return isInside(point.x, this.layout.width) && isInside(point.y, this.layout.height) && !this.taken.hasNear(point);
  }

  // tryAt returns the shapes of a label in some direction from an anchor, or null if something is in the way.
  tryAt(anchor, angle, reach, text, style) {
    const halfWidth = textWidth(text, this.size) * (style["font-weight"] ? BOLD_WIDER : 1) / 2, cos = cosine(angle), sin = sine(angle);
    const along = length => ({x: anchor.x + length * cos, y: anchor.y + length * sin});
    const leader = Array.from({length: Math.max(0, 2 * reach - 1)}, (_, i) => along(1.15 + i / 2));
    if (!leader.every(point => this.isFree(point))) return null;
    const edge = Math.min(halfWidth / Math.abs(cos), 0.42 * this.size / Math.abs(sin));
    const centre = along(Math.max(1, reach + 0.35) + edge), cover = this.cover(centre, halfWidth);
    if (!this.isFree(centre) || !cover.every(point => this.isFree(point))) return null;
    [...cover, ...leader].forEach(point => this.taken.add(point));
    const at = point => scaled(point, this.scale), size = this.size * this.scale;
    return [reach > 0 && stroke(line([along(0.6), along(reach + 0.15)].map(at)), GREY, 0.6),
      label(at(centre).x, at(centre).y + 0.35 * size, text, {"font-size": size, "text-anchor": "middle", ...style})];
  }

  // place takes the nearest free place beside any of some anchors, with a line to it unless its reach is 0.
  // It returns nothing if there is none.
  place(anchors, text, style, nearest, farthest) {
    for (let reach = nearest; reach <= farthest; reach++) {
      for (const turn of reach ? TURNS : TURNS.slice(0, 3)) {
        for (const anchor of anchors) {
          const shapes = this.tryAt(anchor, anchor.outward + turn * Math.PI / 8, reach, text, style);
          if (shapes) return shapes;
        }
      }
    }
    return [];
  }
}

const scaled = (point, scale) => ({x: point.x * scale, y: point.y * scale});

// outwardBetween is the angle of the outside of the backbone, as it runs from one point to another.
const outwardBetween = (from, to) => angleOf(to.y - from.y, from.x - to.x);
