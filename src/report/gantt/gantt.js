"use strict";
// Folding, search and zoom for the Gantt chart. Without it the chart is whole, and merely still.
const rows = [...document.querySelectorAll(".rows > .row")].map((element) => ({
  element,
  depth: Number(element.dataset.depth),
  isHeading: element.classList.contains("heading"),
  text: element.firstChild.textContent.toLowerCase(),
}));
const search = document.getElementById("search");
const criticalOnly = document.getElementById("critical-only");
const isFolded = (row) => row.element.getAttribute("aria-expanded") === "false";

function refresh() {
  const wanted = search.value.trim().toLowerCase();
  const isFiltered = wanted !== "" || criticalOnly.checked;
  const above = [];
  let found = 0;
  for (const row of rows) {
    above.length = row.depth;
    row.matches = row.text.includes(wanted) || above.some((heading) => heading.matches);
    // A filter looks inside folded headings, and keeps those above what it finds.
    if (!isFiltered) {
      row.shown = !above.some(isFolded);
    } else {
      row.shown = !row.isHeading && row.matches && (!criticalOnly.checked || row.element.classList.contains("critical"));
      if (row.shown) above.forEach((heading) => (heading.shown = true));
    }
    found += row.shown && !row.isHeading;
    if (row.isHeading) above.push(row);
  }
  for (const row of rows) row.element.hidden = !row.shown;
  for (const group of document.querySelectorAll(".rows")) {
    group.style.containIntrinsicSize = `${18 * group.querySelectorAll(".row:not([hidden])").length}px`;
  }
  document.getElementById("found").textContent = isFiltered ? `${found} found` : "";
}

function foldFrom(depth) {
  for (const row of rows) if (row.isHeading) row.element.setAttribute("aria-expanded", row.depth < depth);
  refresh();
}

function toggle(event) {
  const heading = event.target.closest(".heading");
  if (!heading || (event.type === "keydown" && event.key !== "Enter" && event.key !== " ")) return;
  event.preventDefault();
  heading.setAttribute("aria-expanded", heading.getAttribute("aria-expanded") === "false");
  refresh();
}

const sheet = document.querySelector(".sheet");
sheet.addEventListener("click", toggle);
sheet.addEventListener("keydown", toggle);
search.addEventListener("input", refresh);
criticalOnly.addEventListener("change", refresh);
// Folding a lone top heading would hide everything.
const tops = rows.filter((row) => row.depth === 0).length;
document.getElementById("fold")?.addEventListener("click", () => foldFrom(tops === 1 ? 1 : 0));
document.getElementById("unfold")?.addEventListener("click", () => foldFrom(Infinity));
document.getElementById("zoom").addEventListener("input", (event) => sheet.style.setProperty("--zoom", event.target.value));
