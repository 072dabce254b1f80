// Shows figures, each in the element of some id with its key below, and saves them. paper.js says what a figure is.
const forPaper = new Map();

// screenOf leaves room for a scroll bar. Only a box that fills its section has a height of its own.
function screenOf(id, more) {
  const box = byId(id), fills = getComputedStyle(box).flexGrow !== "0";
  return {width: clamp(box.offsetWidth - 18, 280, 1000), height: fills ? box.offsetHeight - 2 : 640, smallest: 0, ...more};
}

function showKey(id, entries) {
  const {width} = screenOf(id), {shapes, height} = drawKey(entries, width, 11);
  byId(`${id}-key`).replaceChildren(elementOf(sheet(width, height, shapes)));
}

// showFigure returns the figure as shown. It takes changes to the medium, and a function for paper if that differs.
function showFigure(id, draw, more, drawOnPaper = draw) {
  const screen = screenOf(id, more);
  let figure = draw(screen);
  showKey(id, figure.key);
  if (screenOf(id).height !== screen.height) figure = draw(screenOf(id, more));  // which the key has changed
  byId(id).replaceChildren(elementOf(sheet(figure.width, figure.height, figure.shapes)));
  forPaper.set(id, drawOnPaper);
  return figure;
}

// setMarks fills a layer of a figure, and returns it.
function setMarks(id, layer, shapes) {
  const group = byId(id).querySelector(`.mark.${layer}`);
  group.replaceChildren(...shapes.map(elementOf));
  return group;
}

const figureText = id => fileOf(forPaper.get(id)(paper())).svg;

function saveText(name, type, text) {
  const url = URL.createObjectURL(new Blob([text], {type}));
  html("a", {href: url, download: [data.title, name].filter(Boolean).join("-").replace(/[^\w.-]+/g, "_")}).click();
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}
