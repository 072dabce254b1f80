// Tables that sort by a click on a heading. An input with data-filter names the table that it filters.
function setTable(id, header, rows) {
  const table = byId(id), canSort = rows.length > 3 && table.classList.contains("sortable");
  const heading = (text, column) => {
    const cell = html("th", {scope: "col"}, canSort ? html("button", {}, text) : text);
    if (canSort) cell.addEventListener("click", () => sortTable(table, column));
    return cell;
  };
  table.replaceChildren(html("thead", {}, html("tr", {}, header.map(heading))),
    html("tbody", {}, rows.map(row => html("tr", {}, row.map(cell => html("td", {}, cell))))));
}

// sortTable goes by the first number in each cell, and by text where there is none.
function sortTable(table, column) {
  const headings = [...table.tHead.rows[0].cells], isFalling = headings[column].getAttribute("aria-sort") === "ascending";
  headings.forEach(heading => heading.removeAttribute("aria-sort"));
  headings[column].setAttribute("aria-sort", isFalling ? "descending" : "ascending");
  const keyed = [...table.tBodies[0].rows].map(row => {
    const text = row.cells[column].textContent;
    return {row, text, number: Number(text.match(/\d+(\.\d+)?(e[-+]?\d+)?/)?.[0] ?? -1)};
  });
  keyed.sort((a, b) => (isFalling ? -1 : 1) * (a.number - b.number || a.text.localeCompare(b.text)));
  for (const {row} of keyed) table.tBodies[0].append(row);
}

// filterTable keeps the rows in which some cell holds a text. A number has to match whole, so that 12 does not find 120.
function filterTable(input) {
  const wanted = input.value.trim().toLowerCase().replace(/(\d)-(\d)/, "$1–$2"), rows = [...byId(input.dataset.filter).tBodies[0].rows];
  const fits = text => /^\d+$/.test(wanted) ? text.split(/[^\d.%]+/).includes(wanted) : text.toLowerCase().includes(wanted);
  for (const row of rows) row.hidden = ![...row.cells].some(cell => fits(cell.textContent));
  input.nextElementSibling.textContent = wanted ? `${rows.filter(row => !row.hidden).length} of ${rows.length}` : "";
}

function markRows(id, isChosen) {
  const rows = [...byId(id).tBodies[0].rows];
  for (const row of rows) row.classList.toggle("chosen", isChosen(row));
  const first = rows.find(row => row.classList.contains("chosen") && !row.hidden);
  if (first) reveal(byId(id).parentElement, first.cells[0]);
}

for (const input of document.querySelectorAll("[data-filter]")) input.addEventListener("input", () => filterTable(input));
