// What every page has above and below its figures.
const shellWord = word => /^[\w./:=+,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

// withCode sets the commands in a message as code, in place of the backticks that a terminal shows.
const withCode = text => text.split(/`((?:rnamf |--)[^`]*)`/).map((part, i) => i % 2 ? html("code", {}, part) : part);

function showFrame() {
  const record = data.record;
  const choice = headline => ["branch", "ancestor", "pair", "flag", "view"].filter(kind => kind in headline).map(kind => [`data-${kind}`, headline[kind]]);
  const link = headline => html("a", {href: `#${headline.figure}`, ...Object.fromEntries(choice(headline))}, "Show");
  byId("title").textContent = data.title || "rnamf report";
  const isHere = page => location.pathname.endsWith(`/${page.file}`) ? {"aria-current": "page"} : {};
  byId("pages").replaceChildren(...(data.pages || []).map(page => html("a", {href: page.file, ...isHere(page)}, page.name)));
  const details = [...data.details];
  if (data.numbering.positions) details.push(`Numbers in square brackets are positions in ${data.numbering.name}.`);
  byId("findings").replaceChildren(...data.headlines.map(headline => html("li", {}, withCode(headline.text), " ", link(headline))));
  byId("details").replaceChildren(...details.map(text => html("li", {}, withCode(text))));
  byId("warnings").replaceChildren(...record.warnings.map(text => html("li", {}, withCode(text))));
  byId("files").replaceChildren(...(data.guide ?? []).map(({file, purpose}) => html("li", {}, html("a", {href: file}, file), ` ${purpose}`)));
  byId("files-part").hidden = !data.guide;
  byId("steps").replaceChildren(...record.notes.map(text => html("li", {}, withCode(text))));
  byId("record").textContent = [(record.command_line || []).map(shellWord).join(" "), `version ${record.version}, seed ${record.seed}`,
    ...(record.inputs || []).map(input => `${input.role}: ${input.path}, SHA-256 ${input.sha256}`)].join("\n");
}

// onClick calls act with the value of data-KIND, for a click on an element that has one.
function onClick(kind, act) {
  document.addEventListener("click", event => {
    const value = event.target.closest(`[data-${kind}]`)?.dataset[kind];
    if (value !== undefined) act(value);
  });
}

onClick("save", id => saveText(`${id}.svg`, "image/svg+xml", figureText(id)));

// onResize calls redraw once the window has settled at another size. A phone's height changes as it scrolls, and does not count.
function onResize(redraw) {
  const measure = () => `${innerWidth} ${document.querySelector(".stage")?.offsetHeight}`;
  let size = measure(), timer;
  addEventListener("resize", () => {
    if (measure() === size) return;
    size = measure();
    clearTimeout(timer);
    timer = setTimeout(redraw, 150);
  });
}

function onArrow(id, act) {
  byId(id).addEventListener("keydown", event => {
    if (!event.key.startsWith("Arrow")) return;
    event.preventDefault();
    act(event.key);
  });
}

const stepOf = key => key === "ArrowUp" || key === "ArrowLeft" ? -1 : 1;
