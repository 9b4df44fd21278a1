"use strict";
// Draws the S-curve of the milestone or branch that is chosen. Its option holds the 5th to the 95th percentile.
{
  const chooser = document.getElementById("chooser");
  const curve = document.getElementById("chosen-curve");
  const box = { left: 58, right: 320, top: 12, bottom: 175 };
  const millisecondsInADay = 86400000;

  const add = (tag, attributes, text = "") => {
    const element = document.createElementNS(curve.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    curve.append(element);
  };

  const label = (days) => {
    if (chooser.dataset.start === "") return `day ${Math.ceil(days)}`;
    const date = new Date(Date.parse(chooser.dataset.start) + (Math.ceil(days) - 1) * millisecondsInADay);
    return date.toLocaleDateString("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
  };

  const show = () => {
    const chosen = chooser.selectedOptions[0].dataset;
    document.getElementById("chosen-words").textContent = chosen.words;
    const days = chosen.days.split(" ").map(Number);
    const span = Math.max(3, days.at(-1) - days[0]);
    const x = (value) => box.left + ((box.right - box.left) * (value - days[0])) / span;
    const y = (percent) => box.bottom - ((box.bottom - box.top) * percent) / 100;
    curve.replaceChildren();
    for (const percent of [0, 50, 80, 100]) {
      add("path", { d: `M${box.left} ${y(percent)}H${box.right}`, stroke: "#e1e6eb" });
      add("text", { x: box.left - 6, y: y(percent) + 4, "text-anchor": "end", fill: "#44525f" }, `${percent}%`);
    }
    for (const third of [0, 1, 2, 3]) {
      const value = days[0] + (span * third) / 3;
      add("text", { x: x(value), y: box.bottom + 16, "text-anchor": "middle", fill: "#44525f" }, label(value));
    }
    const points = days.map((value, index) => `${x(value)},${y(5 * (index + 1))}`).join(" ");
    add("polyline", { points, fill: "none", stroke: "#0072b2", "stroke-width": 2 });
  };

  chooser.addEventListener("change", show);
  show();
}
