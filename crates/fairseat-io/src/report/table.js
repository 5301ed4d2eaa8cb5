
// Sorts and filters the table of schools. Without it the page is whole, in one fixed order.
const section = document.getElementById("schools");
const body = section.querySelector("tbody");
const rows = Array.from(body.rows);
const headings = Array.from(section.querySelectorAll("thead th"));
const byName = new Intl.Collator("en", { numeric: true }).compare;

function valueOf(row, column) {
  const cell = row.cells[column];
  const text = cell.dataset.order ?? cell.textContent;
  return column === 0 ? text : text === "" ? null : Number(text.replaceAll(",", ""));
}

function sortBy(column) {
  const now = headings[column].getAttribute("aria-sort");
  const ascending = now ? now === "descending" : column === 0;
  headings.forEach((heading) => heading.removeAttribute("aria-sort"));
  headings[column].setAttribute("aria-sort", ascending ? "ascending" : "descending");
  const keyed = rows.map((row) => [valueOf(row, column), row]);
  // Schools without a value come last either way.
  keyed.sort(([a], [b]) => (a === null) - (b === null) || (column === 0 ? byName(a, b) : a - b) * (ascending ? 1 : -1));
  body.replaceChildren();
  keyed.forEach(([, row]) => body.append(row));
}

headings.forEach((heading, column) => {
  const button = document.createElement("button");
  button.textContent = heading.textContent;
  button.addEventListener("click", () => sortBy(column));
  heading.replaceChildren(button);
});

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
section.querySelector(".tools").hidden = false;
section.querySelector("input").addEventListener("input", (event) => {
  const sought = plain(event.target.value.trim());
  rows.forEach((row) => (row.hidden = !plain(row.cells[0].textContent).includes(sought)));
  const shown = rows.filter((row) => !row.hidden).length;
  section.querySelector("[role=status]").textContent = `${shown.toLocaleString("en")} shown`;
});
