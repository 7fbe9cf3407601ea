
"use strict";
const table = document.getElementById("nets");
const headers = [...table.tHead.rows[0].cells];
const rows = [...table.tBodies[0].rows];
const wordsBox = document.getElementById("words");
const statusBox = document.getElementById("status");
const collator = new Intl.Collator("en", { numeric: true });
const searchable = new Map(rows.map((row) => [row, `${row.textContent} ${row.dataset.classes}`.toLowerCase()]));

function filter() {
  const words = wordsBox.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const wanted = statusBox.value === "" || row.className === statusBox.value;
    row.hidden = !wanted || !words.every((word) => searchable.get(row).includes(word));
  }
  document.getElementById("shown").textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
}

// Empty cells come last in both directions.
function sortBy(column) {
  const descending = headers[column].getAttribute("aria-sort") === "ascending";
  for (const header of headers) header.removeAttribute("aria-sort");
  headers[column].setAttribute("aria-sort", descending ? "descending" : "ascending");
  const key = (row) => row.cells[column].dataset.value ?? row.cells[column].textContent;
  const keyed = rows.map((row) => [key(row), row]);
  keyed.sort(([a], [b]) => (a === "") - (b === "") || collator.compare(a, b) * (descending ? -1 : 1));
  for (const [, row] of keyed) table.tBodies[0].append(row);
}

headers.forEach((header, column) => {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = header.textContent;
  button.onclick = () => sortBy(column);
  header.replaceChildren(button);
});
wordsBox.oninput = statusBox.onchange = filter;
document.getElementById("filters").hidden = false;
filter();
