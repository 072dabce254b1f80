// Labels beside the bases of a drawing, each where there is room. Lengths are in units of the distance between bases.
class Labeller {
  taken = new Grid(0.8);
  constructor(backbone, size) {
    this.size = size;
    backbone.forEach(point => this.taken.add(point));
  }

  // box returns points that cover a text.
  box(x, y, halfWidth) {
    const points = [], across = Math.ceil(halfWidth / 0.4), up = Math.ceil(this.size / 1.2);
    for (let u = -across; u <= across; u++) {
      for (let v = -up; v <= up; v++) points.push({x: x + halfWidth * u / across, y: y + 0.35 * this.size * v / up});
    }
    return points;
  }

  // place tries the directions nearest to the outward one first. It returns nothing if no place up to some distance is free.
  place(anchor, text, color, farthest = 1) {
    const halfWidth = textWidth(text, 100) / 200 * this.size;
    for (let distance = 1; distance <= farthest; distance++) {
      for (const turn of [0, 1, -1, 2, -2, 3, -3, 4, -4, 8, 7, -7, 6, -6, 5, -5]) {
        const cos = Math.cos(anchor.outward + turn * Math.PI / 8), sin = Math.sin(anchor.outward + turn * Math.PI / 8);
        const along = length => ({x: anchor.x + length * cos, y: anchor.y + length * sin}), end = along(distance + 0.15);
        const leader = Array.from({length: 2 * distance - 1}, (_, i) => along(1.15 + i / 2));
        const edge = Math.min(halfWidth / Math.abs(cos), 0.4 * this.size / Math.abs(sin));
        const {x, y} = along(distance + 0.35 + edge), box = this.box(x, y, halfWidth);
        if ([...leader, ...box].some(point => this.taken.some(point))) continue;
        box.forEach(point => this.taken.add(point));
        const start = along(0.5);
        return [stroke(`M${xy(start)}L${xy(end)}`, color, Math.max(0.06, this.size / 20)),
          label(x, y + 0.35 * this.size, text, {"font-size": this.size, "text-anchor": "middle", fill: color})];
      }
    }
    return [];
  }
}

const xy = point => `${point.x.toFixed(2)} ${point.y.toFixed(2)}`;

// outwardBetween is the angle of the outside of the backbone, as it runs from one point to another.
const outwardBetween = (from, to) => Math.atan2(from.x - to.x, to.y - from.y);
