// A figure as a file. Every figure is a function from a medium to {title, key, width, height, shapes}.
// A medium has a width and a height to fill, and the smallest letters that it allows. A figure outgrows it sooner than go below those.
const PIXELS_IN_MM = 96 / 25.4;
const SIX_POINTS = 8.05;  // pixels, with a little to spare for rounding
const PAGE_WIDTH = 170, PAGE_HEIGHT = 200;  // mm: two columns of a journal, and what its page leaves beside a key and a caption

const paper = (mm = PAGE_WIDTH) => ({width: mm * PIXELS_IN_MM, height: PAGE_HEIGHT * PIXELS_IN_MM * Math.max(1, mm / PAGE_WIDTH), smallest: SIX_POINTS});

// fileOf returns the text of a figure with its title and its key, and its size in mm.
function fileOf(figure) {
  const size = 11, title = [data.title, figure.title].filter(Boolean).join(": "), {width} = figure;
  const lines = wrap(title, size * BOLD_WIDER, width - 16), top = 6 + 14 * lines.length;
  const key = drawKey(figure.key, width, 10), height = top + figure.height + key.height;
  const whole = sheet(width, height, svg("title", {}, title), svg("rect", {width, height, fill: "#fff"}),
    lines.map((text, i) => label(8, 15 + 14 * i, text, {"font-size": size, "font-weight": 700})),
    svg("g", {class: "figure", transform: `translate(0 ${top})`}, figure.shapes),
    svg("g", {class: "key", transform: `translate(0 ${fine(top + figure.height)})`}, key.shapes));
  const mm = {width: fine(width / PIXELS_IN_MM), height: fine(height / PIXELS_IN_MM)};
  whole.attributes = {xmlns: "http://www.w3.org/2000/svg", ...whole.attributes, width: `${mm.width}mm`, height: `${mm.height}mm`};
  return {...mm, svg: markup(whole), remark: figure.remark ?? ""};
}
