// Values under the pointer, and a button that saves each figure. The page is whole without this.
"use strict";
const tip = Object.assign(document.createElement("div"), { id: "tip", hidden: true });
document.body.append(tip);

function pointIn(element, event) {
  const point = new DOMPoint(event.clientX, event.clientY);
  return point.matrixTransform(element.getScreenCTM().inverse());
}

// A title becomes a note, or the browser would show it a second time.
function noteOf(element) {
  const title = element.querySelector(":scope > title");
  if (title) {
    element.dataset.note = title.textContent;
    title.remove();
  }
  return element.dataset.note;
}

// The vertex nearest in x, and of those in the same pixel the nearest in y.
function readCurve(path, event) {
  path.vertices ??= path.getAttribute("d").split(/[ML]/).slice(1).map((v) => v.split(" "));
  const at = pointIn(path, event);
  const distances = path.vertices.map(
    ([x, y]) => Math.abs(Math.floor(x) - Math.floor(at.x)) + Math.abs(y - at.y) / 1e5,
  );
  return path.dataset.values.split(" ")[distances.indexOf(Math.min(...distances))]?.split(",");
}

function readCurves(panel, event) {
  const lines = [];
  for (const path of panel.querySelectorAll("[data-values]")) {
    const [x, y] = readCurve(path, event) ?? [];
    if (y) lines.push(`${path.dataset.name}: ${y} at ${x}`);
  }
  return lines.join("\n");
}

function readMap(panel, map, event) {
  const [columns, across, down, x, dx, y, dy] = map.dataset.grid.split(" ").map(Number);
  const at = pointIn(map, event);
  const [column, row] = [Math.floor(at.x), Math.floor(at.y)];
  map.cells ??= map.dataset.cells.split(" ");
  const value = map.cells[Math.floor(row / down) * columns + Math.floor(column / across)];
  const short = (number) => Number(number.toPrecision(6));
  return [
    `${map.dataset.name}: ${map.dataset.labels ? map.dataset.labels.split("\t")[value] : value}`,
    `${panel.dataset.across}: ${short(x + column * dx)}`,
    `${panel.dataset.up}: ${short(y + row * dy)}`,
  ].join("\n");
}

function read(event) {
  const panel = event.target.closest?.(".panel");
  if (!panel) return "";
  const map = event.target.closest("[data-grid]");
  return noteOf(event.target) ?? (map ? readMap(panel, map, event) : readCurves(panel, event));
}

function showTip(event) {
  tip.textContent = read(event);
  tip.hidden = !tip.textContent;
  const place = (at, size, room) => `${at + 14 + size < room ? at + 14 : Math.max(0, at - 8 - size)}px`;
  tip.style.left = tip.style.top = "0";
  tip.style.left = place(event.clientX, tip.offsetWidth, innerWidth);
  tip.style.top = place(event.clientY, tip.offsetHeight, innerHeight);
}
document.addEventListener("pointermove", showTip);
document.addEventListener("pointerdown", showTip);

function save(svg) {
  const copy = svg.cloneNode(true);
  for (const title of copy.querySelectorAll("title")) title.remove();
  for (const element of copy.querySelectorAll("*"))
    for (const key of Object.keys(element.dataset)) delete element.dataset[key];
  const text = new XMLSerializer().serializeToString(copy);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  link.download = `${svg.getAttribute("aria-label").toLowerCase().replace(/\W+/g, "-")}.svg`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

for (const svg of document.querySelectorAll("figure > svg")) {
  const button = Object.assign(document.createElement("button"), { textContent: "Save SVG" });
  button.addEventListener("click", () => save(svg));
  svg.previousElementSibling.append(button);
}
