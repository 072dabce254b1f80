// What every page has above and below its figures.
function showFrame() {
  const record = data.record, shellWord = word => /^[\w./:=+,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  const link = ({figure, branch, pair}) => html("a", {href: `#${figure}`, "data-node": branch ?? "", "data-pair": pair ?? ""}, "Show");
  const details = [...data.details];
  if (data.numbering.positions) details.push(`Numbers in square brackets are positions in ${data.numbering.name}.`);
  byId("findings").replaceChildren(...data.headlines.map(headline => html("li", {}, headline.text, " ", link(headline))));
  byId("details").replaceChildren(...details.map(text => html("li", {}, text)));
  byId("warnings").replaceChildren(...record.warnings.map(text => html("li", {}, text)));
  byId("record").textContent = [(record.command_line || []).map(shellWord).join(" "), `version ${record.version}, seed ${record.seed}`,
    ...(record.inputs || []).map(input => `${input.role}: ${input.path}, SHA-256 ${input.sha256}`)].join("\n");
}

// onChoice calls a page's own functions for a click on a branch or a pair.
function onChoice(choosePair, chooseBranch) {
  document.addEventListener("click", event => {
    const {node, pair, save} = event.target.closest("[data-node], [data-pair], [data-save]")?.dataset ?? {};
    if (+node > 0) chooseBranch(+node);
    if (pair) choosePair(+pair);
    if (save) saveFigure(save);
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
