// The blocks that views are made of, as blocks.py describes them.

import { drawBars, drawChart } from "./chart.js";
import { element, request, tell } from "./dom.js";

const DOWNLOADS = { tables: "Tables (CSV)", figures: "Figures (PNG)", report: "Report (HTML)" };

function drawTable({ headers, rows, note, explained, isText }) {
  const body = rows.map(([name, ...cells], at) => {
    const head = element("th", { scope: "row" }, name, explained[at] && element("small", {}, explained[at]));
    return element("tr", {}, head, cells.map((cell, column) => element("td", { "data-label": headers[column + 1] }, cell)));
  });
  const head = element("tr", {}, headers.map((header) => element("th", { scope: "col" }, header)));
  const table = element("table", { class: isText && "words" }, element("thead", {}, head), element("tbody", {}, body));
  const frame = element("div", { class: "table" }, rows.length > 0 && table, note && element("p", { class: "note" }, note));
  let fitted = 0;
  new ResizeObserver(() => {
    if (fitted === (fitted = frame.clientWidth)) return;
    // A table that is too wide for its place gives each row a card, so that no column is out of sight.
    requestAnimationFrame(() => {
      table.classList.remove("cards");
      table.classList.toggle("cards", table.offsetWidth > fitted);
    });
  }).observe(frame);
  return frame;
}

function drawDownloads({ games }) {
  const failure = element("p", { class: "error", role: "alert", hidden: "" });
  const buttons = Object.entries(DOWNLOADS).map(([kind, label]) => {
    const button = element("button", {}, label);
    button.addEventListener("click", async () => {
      Object.assign(button, { disabled: true, textContent: "Preparing…" });
      tell(failure, "");
      await save(`download?kind=${kind}&games=${games}`).catch((error) => tell(failure, error.message));
      Object.assign(button, { disabled: false, textContent: label });
    });
    return button;
  });
  return element("div", {}, element("div", { class: "row" }, "Download", buttons), failure);
}

async function save(path) {
  const response = await request(path);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: response.headers.get("Content-Disposition").split('"')[1] }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function drawBlock(block, openRound, chartHeight = 280) {
  switch (block.type) {
    case "heading":
      return element("h3", {}, block.text);
    case "table":
      return drawTable(block);
    case "chart":
      return drawChart(block, chartHeight, openRound);
    case "bars":
      return drawBars(block);
    case "panels": {
      const charts = block.charts.map((chart) => drawBlock(chart, openRound, block.small ? 150 : 220));
      return element("div", { class: block.small ? "panels small" : "panels" }, charts);
    }
    case "command":
      return element("div", {}, element("p", { class: "note" }, block.label), element("pre", {}, block.text));
    case "downloads":
      return drawDownloads(block);
    default:
      return element("p", { class: block.type }, block.text);
  }
}
