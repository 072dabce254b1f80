// The page of rnamf align. Only the cells in view are drawn, so that a large family scrolls as quickly as a small one.
const HELIX_COLORS = ["#56b4e9", "#e69f00", "#3fc39e", "#e08fbc", "#f0e442", "#a99be0", "#f08a5d", "#9bc53d"];
const CAN_PAIR = new Set(["GC", "CG", "AU", "UA", "GU", "UG"]);
const HEAD = 50, PALE = 0.3, SMALLEST_LETTERS = 8;
const viewport = byId("alignment"), canvas = byId("cells"), pen = canvas.getContext("2d");
const helixAt = new Map(data.helices.flatMap((helix, h) => helix.pairs.flatMap(([five, three]) => [
  [five - 1, {h, partner: three - 1}], [three - 1, {h, partner: five - 1}]])));
const isDoubtful = column => data.confidence[column] < data.doubtful;
const colorOf = column => HELIX_COLORS[helixAt.get(column).h % HELIX_COLORS.length];
let grid, chosenRow;

function layOut() {
  const width = Number(byId("zoom").value), height = Math.round(1.4 * width), all = data.confidence.map((_, column) => column);
  const longestName = largest(data.rows.map(row => textWidth(row.name, 12)));
  grid = {
    width, height, hasLetters: width >= SMALLEST_LETTERS,
    columns: byId("columns").value === "all" ? all : all.filter(column => data.usual[column] || helixAt.has(column)),
    margin: width >= SMALLEST_LETTERS ? Math.min(Math.max(longestName, 70) + 12, viewport.clientWidth / 3) : 0,
  };
  byId("extent").style.width = `${grid.margin + width * grid.columns.length}px`;
  byId("extent").style.height = `${HEAD + height * data.rows.length}px`;
  drawCells();
}

// inView calls draw with the index and the position of each row or column that can be seen.
function inView(total, size, scrolled, start, end, draw) {
  for (let k = Math.floor(scrolled / size); k < total && start + k * size - scrolled < end; k++) draw(k, start + k * size - scrolled);
}

function box(color, x, y, width, height) {
  pen.fillStyle = color;
  pen.fillRect(x, y, width, height);
}

function write(color, text, x, y) {
  pen.fillStyle = color;
  pen.fillText(text, x, y);
}

function drawCells() {
  const right = viewport.clientWidth, bottom = viewport.clientHeight, {width, height, margin, columns} = grid;
  canvas.style.width = `${right}px`;
  canvas.style.height = `${bottom}px`;
  canvas.width = right * devicePixelRatio;
  canvas.height = bottom * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const eachColumn = draw => inView(columns.length, width, viewport.scrollLeft, margin, right, (k, x) => draw(columns[k], x, k));
  const eachRow = draw => inView(data.rows.length, height, viewport.scrollTop, HEAD, bottom, (r, y) => draw(data.rows[r], y, r));
  pen.textBaseline = "middle";
  pen.textAlign = "center";
  pen.font = `${width + 1}px ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace`;
  eachColumn((column, x) => {
    pen.globalAlpha = isDoubtful(column) ? PALE : 1;
    eachRow((row, y) => drawCell(row, column, x, y));
  });
  pen.globalAlpha = 1;
  box("#fff", 0, 0, right, HEAD);
  eachColumn(drawHead);
  pen.font = "12px Helvetica, Arial, sans-serif";
  pen.textAlign = "left";
  eachColumn((column, x, k) => k % (10 * Math.ceil(5 / width)) || write(MUTED, column + 1, x, 8));
  if (grid.hasLetters) drawNames(eachRow, bottom);
}

function drawCell(row, column, x, y) {
  const letter = row.bases[column], pair = helixAt.get(column);
  if (pair && CAN_PAIR.has(letter + row.bases[pair.partner])) box(colorOf(column), x, y, grid.width, grid.height);
  else if (!grid.hasLetters && letter !== "-") box(FAINT, x, y, grid.width, grid.height);
  if (grid.hasLetters) write(letter === "-" ? FAINT : INK, letter, x + grid.width / 2, y + grid.height / 2 + 1);
}

function drawHead(column, x) {
  const bar = 16 * data.confidence[column];
  box(isDoubtful(column) ? CHOSEN : MUTED, x, 32 - bar, Math.max(1, grid.width - 1), bar);
  if (!helixAt.has(column)) return;
  box(colorOf(column), x, 34, grid.width, 14);
  if (grid.hasLetters) write(INK, data.structure[column], x + grid.width / 2, 41);
}

function drawNames(eachRow, bottom) {
  box("#fff", 0, 0, grid.margin, bottom);
  pen.save();
  pen.beginPath();
  pen.rect(0, HEAD, grid.margin - 6, bottom);
  pen.clip();
  eachRow((row, y, r) => {
    if (r === chosenRow) box(HIGHLIGHT, 0, y, grid.margin, grid.height);
    write(INK, row.name, 2, y + grid.height / 2 + 1);
  });
  pen.restore();
  write(MUTED, "confidence", 2, 25);
  write(MUTED, "structure", 2, 41);
}

function describeCell({offsetX, offsetY}) {
  const column = offsetX < grid.margin ? undefined : grid.columns[Math.floor((offsetX - grid.margin + viewport.scrollLeft) / grid.width)];
  const row = offsetY < HEAD ? undefined : data.rows[Math.floor((offsetY - HEAD + viewport.scrollTop) / grid.height)];
  const parts = row ? [row.name] : [], symbol = row?.pp?.[column];
  if (symbol && symbol !== ".") parts.push(`${row.bases[column]}, with a confidence of ${symbol === "*" ? "0.95 or more" : `0.${symbol}`}`);
  if (column !== undefined) parts.push(`column ${column + 1}, with ${data.confidence[column].toFixed(2)}`);
  const helix = data.helices[helixAt.get(column)?.h];
  if (helix) parts.push(`paired with ${helixAt.get(column).partner + 1} in ${helix.short_name} (${helix.name})`);
  byId("cell").textContent = parts.join("; ");
}

function showRow(r) {
  chosenRow = Number(r);
  viewport.scrollTop = chosenRow * grid.height - (viewport.clientHeight - HEAD) / 2;
  viewport.scrollIntoView({block: "nearest"});
  drawCells();
}

showFrame();
if (data.rows.length < data.sequences) {
  byId("sampled").textContent = `The page has ${data.rows.length} of the ${data.sequences} sequences, the least sure among them. alignment.sto has all.`;
}
setTable("rows", ["sequence", "bases", "matches expected right", "remark"],
  data.rows.map((row, r) => ({row, r})).sort((a, b) => a.row.right - b.row.right).map(({row, r}) => [
    html("button", {"data-row": r}, row.name), String(row.bases.replaceAll("-", "").length), row.pp ? row.right.toFixed(2) : "", row.remark ?? ""]));
layOut();
for (const id of ["columns", "zoom"]) byId(id).addEventListener("input", layOut);
viewport.addEventListener("scroll", drawCells);
canvas.addEventListener("pointermove", describeCell);
onClick("row", showRow);
new ResizeObserver(layOut).observe(viewport);
