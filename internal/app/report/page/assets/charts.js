// The bound by sweep, and mean field against Gibbs.

// axes returns a frame with ticks, and the maps from values into it.
function axes(box, xRange, yRange, xTitle, yTitle, leastXStep = 0) {
  const x = v => +(box.x + box.width * (v - xRange[0]) / (xRange[1] - xRange[0])).toFixed(1);
  const y = v => +(box.y + box.height * (yRange[1] - v) / (yRange[1] - yRange[0])).toFixed(1);
  const ticks = ([low, high], least) => {
    const step = Math.max(least, roundStep((high - low) / 6)), values = [];
    for (let k = Math.ceil(low / step); k * step <= high; k++) values.push(Number((k * step).toPrecision(12)));
    return values;
  };
  const small = {"font-size": 11, fill: MUTED}, bottom = box.y + box.height, yTicks = ticks(yRange, 0);
  const titleX = box.x - 16 - 6.5 * largest(yTicks.map(v => String(v).length));
  const frame = svg("g", {}, svg("rect", {...box, fill: "none", stroke: FAINT}),
    ticks(xRange, leastXStep).flatMap(v => [stroke(`M${x(v)} ${bottom}v4`, MUTED, 1), label(x(v), bottom + 16, String(v), {...small, "text-anchor": "middle"})]),
    yTicks.flatMap(v => [stroke(`M${box.x} ${y(v)}h-4`, MUTED, 1), label(box.x - 7, y(v) + 4, String(v), {...small, "text-anchor": "end"})]),
    label(box.x + box.width / 2, bottom + 33, xTitle, {"text-anchor": "middle"}),
    label(0, 0, yTitle, {"text-anchor": "middle", transform: `translate(${titleX} ${box.y + box.height / 2}) rotate(-90)`}));
  return {x, y, frame};
}

function drawBounds() {
  const low = Math.min(...data.bounds), high = Math.max(...data.bounds), pad = Math.max(0.01, (high - low) / 10);
  const {x, y, frame} = axes({x: 100, y: 10, width: 570, height: 200}, [0.5, data.bounds.length + 0.5], [low - pad, high + pad], "sweep", "lower bound on log-likelihood", 1);
  const points = data.bounds.map((b, i) => ({x: x(i + 1), y: y(b)}));
  return {
    title: "The bound by sweep", key: [lineKey("after each sweep of mean field", BLUE)], width: 680, height: 250,
    shapes: [frame, stroke(line(points), BLUE, 2), points.map((point, i) => svg("g", {}, tooltip(data.bounds[i].toFixed(4)), disc(point, 3, BLUE)))],
  };
}

function drawScatter() {
  const key = [discKey("one statistic of one site", BLUE), lineKey("two Monte Carlo standard errors each way", CHOSEN)];
  const shapes = ["expected substitutions", "expected dwell times"].map((title, panel) => {
    const values = data.scatter[panel], range = [0, 1.06 * largest(values) || 1];
    const box = {x: 56 + 340 * panel, y: 22, width: 270, height: 270}, {x, y, frame} = axes(box, range, range, "Gibbs", "mean field");
    let bars = "", dots = "";
    for (let i = 0; i < values.length; i += 3) {
      const [field, sampled, error] = values.slice(i, i + 3);
      bars += `M${x(Math.max(0, sampled - 2 * error))} ${y(field)}H${x(Math.min(range[1], sampled + 2 * error))}`;
      dots += `M${x(sampled)} ${y(field)}h0`;
    }
    return svg("g", {}, label(box.x, 14, title, {"font-weight": 700}), frame, stroke(`M${x(0)} ${y(0)}L${x(range[1])} ${y(range[1])}`, GREY, 1),
      stroke(bars, CHOSEN, 1), stroke(dots, BLUE, 3, ROUND));
  });
  return {title: "Mean field against Gibbs", key, width: 680, height: 335, shapes};
}
