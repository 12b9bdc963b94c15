"use strict";

// The page reads well without this script, which only moves nodes and sets classes.

const order = new Intl.Collator("en", { numeric: true }).compare;

function sortBy(heading) {
  const isCount = heading.classList.contains("count");
  const before = heading.getAttribute("aria-sort");
  const descends = before ? before === "ascending" : isCount;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descends ? "descending" : "ascending");

  const body = heading.closest("table").tBodies[0];
  const isText = heading.classList.contains("text");
  const rows = Array.from(body.rows, (row) => {
    const text = row.cells[heading.cellIndex].textContent;
    return { row, key: isText ? text : text.replaceAll(",", "") };
  });
  // An empty cell goes last either way.
  rows.sort((a, b) => !a.key - !b.key || (descends ? order(b.key, a.key) : order(a.key, b.key)));
  body.replaceChildren();
  for (const { row } of rows) body.append(row);
}

for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => sortBy(button.parentElement));
}

// Lights a group wherever its regex shows it. From inside a sample, other samples are left alone.
function light(target) {
  for (const lit of document.querySelectorAll(".lit")) lit.classList.remove("lit");
  const group = target?.closest?.("[data-group]");
  if (!group) return;
  const sample = group.closest(".sample");
  for (const part of group.closest(".regex").querySelectorAll(`[data-group="${group.dataset.group}"]`)) {
    const home = part.closest(".sample");
    if (!sample || !home || home === sample) part.classList.add("lit");
  }
}

document.addEventListener("mouseover", ({ target }) => light(target.closest("[data-group]") ?? document.activeElement));
document.addEventListener("focusin", ({ target }) => light(target));
document.addEventListener("focusout", () => light(null));

document.addEventListener("keydown", (event) => {
  const step = { j: 1, k: -1 }[event.key];
  if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
  const sections = Array.from(document.querySelectorAll("section"));
  const current = Math.max(0, sections.indexOf(document.activeElement.closest("section")));
  sections[current + step]?.focus({ preventScroll: true });
  sections[current + step]?.scrollIntoView();
});
