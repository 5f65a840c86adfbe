// Tables: the labels that a row needs on a phone, and the values of a chart for those who do not point or see colours.
"use strict";

for (const table of document.querySelectorAll("table.rows")) {
  const headers = table.tHead.rows[0].cells;
  for (const cell of table.querySelectorAll("td")) cell.dataset.label = headers[cell.cellIndex].textContent;
}

/** Fills a "Values as a table" if it is open. `rows()` gives the headings first. */
function showValues(details, rows) {
  if (!details.open) return;
  const table = document.createElement("table");
  const [head, body] = [table.createTHead(), table.createTBody()];
  rows().forEach((texts, row) => {
    const cells = texts.map((textContent, column) =>
      Object.assign(document.createElement(row && column ? "td" : "th"), { textContent, scope: row ? "row" : "col" }),
    );
    (row ? body : head).insertRow().append(...cells);
  });
  details.lastElementChild.replaceChildren(table);
}

/** A row for each hour or category, and a column for each series. */
function chartValues({ data, layout }) {
  const signs = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#37;": "%", "<br>": ", " };
  const text = (value) =>
    typeof value === "number"
      ? value.toLocaleString("en-US", { maximumFractionDigits: 2 })
      : (value ?? "").replace(/&(lt|gt|amp|#37);|<br>/g, (sign) => signs[sign]);
  const [first] = data;
  const [keys, values] = first?.orientation === "h" ? ["y", "x"] : ["x", "y"];
  const { title, labelalias = {} } = layout[`${keys}axis`];
  const series =
    first?.type === "heatmap"
      ? first.y.map((name, row) => ({ name: `${name} (${first.colorbar.title.text})`, x: first.x, y: first.z[row] }))
      : data.filter((trace) => trace.hoverinfo !== "skip");
  const columns = series.map((one) => {
    const cell = (at) => one.customdata?.[at].map(text).join(" to ") ?? text(one[values][at]);
    return new Map(one[keys].map((key, at) => [key, cell(at)]));
  });
  const rows = [...new Set(columns.flatMap((column) => [...column.keys()]))];
  const quantity = layout[`${values}axis`].title.text;
  const unit = quantity.match(/ \(.*\)$/)?.[0] ?? "";
  return [
    [title.text, ...series.map(({ name }) => (name ? name + unit : quantity))].map(text),
    ...rows.map((key) => [text(labelalias[text(key)] ?? key), ...columns.map((column) => column.get(key) ?? "")]),
  ];
}
