// Charts, drawn by Plotly from rows with x, y and perhaps series, z, lower and upper.
"use strict";

const INK = "#1c2430", GRID = "#e8ecf0", NEUTRAL = "#44546a", PALE = "#aab3bf";
const TONES = { Given: PALE, Excluded: "#8c510a", Assessed: NEUTRAL, Estimated: NEUTRAL };
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "triangle-down", "star"];
const GLYPHS = "●■◆▲▼★";
const SHADES = [[0, "#a99fd0"], [0.5, "#ffffff"], [1, "#dd9f78"]];

// Plotly reads some HTML in every label and tooltip.
const plain = (text) =>
  String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const shorten = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const tooltip = (...lines) => lines.filter(Boolean).map(plain).join("<br>");
const column = (rows, name) => rows.map((row) => row[name]);
const xName = (block, x) => (block.scenarios === "x" ? scenarios.get(x).name : String(x));

const axisTitle = (text) => ({ text: plain(text), standoff: 8, font: { size: 13 } });

function legendEntry(name, className, style, glyph = "") {
  const mark = element("i", className, glyph);
  Object.assign(mark.style, style);
  return element("span", "", mark, name);
}

function valueAxis(block, title = block.unit) {
  return {
    title: axisTitle(title),
    tickformat: block.format.endsWith("%") ? ",.3~%" : "",
    exponentformat: block.format === "money" ? "B" : "none",
    gridcolor: GRID,
    zerolinecolor: PALE,
  };
}

// Categories are placed by number, so that no label is read as a date or merged with another.
function categoryAxis(labels, write = (label) => plain(shorten(label, 30))) {
  const tickvals = labels.map((_, i) => i);
  return { tickvals, ticktext: labels.map(write), showgrid: false, zeroline: false, ticks: "" };
}

function lines(block, rows, selected) {
  const show = formatter(block.format, column(rows, "y"));
  const traces = [], legend = [];
  distinct(column(rows, "series")).forEach((key, i) => {
    const own = rows.filter((row) => row.series === key), x = column(own, "x");
    const other = { name: key, colour: i ? PALE : NEUTRAL, dash: i ? "dot" : "solid" };
    const { name, colour, dash } = block.scenarios ? scenarios.get(key) : other;
    const chosen = Boolean(block.scenarios) && key === selected;
    if (chosen && own.some((row) => row.lower != null)) {
      const edge = { x, mode: "lines", line: { width: 0 }, hoverinfo: "skip" };
      traces.unshift(
        { ...edge, y: column(own, "lower") },
        { ...edge, y: column(own, "upper"), fill: "tonexty", fillcolor: `${colour}26` },
      );
    }
    traces.push({
      x,
      y: column(own, "y"),
      mode: own.length > 1 ? "lines" : "markers",
      line: { color: colour, dash, width: chosen ? 3.5 : 1.8 },
      hovertext: own.map((row) => tooltip(
        name,
        block.x_unit ? `${block.x_unit}: ${row.x.toLocaleString("en-US")}` : row.label ?? String(row.x),
        `${block.unit}: ${show(row.y)}`,
        row.lower != null && `Band: ${show(row.lower)} to ${show(row.upper)}`,
      )),
    });
    const borderStyle = { solid: "solid none none", dot: "dotted none none" }[dash] ?? "dashed none none";
    legend.push(legendEntry(name, "line", { color: colour, borderStyle }));
    legend.at(-1).classList.toggle("chosen", chosen);
  });
  const xaxis = { showgrid: false, zeroline: false, title: axisTitle(block.x_unit ?? "") };
  const years = distinct(column(rows, "x"));
  if (block.log_x) Object.assign(xaxis, { type: "log", dtick: 1, tickformat: "," });
  else if (typeof years[0] === "number" && years.length < 6) xaxis.tickvals = years;
  const yaxis = valueAxis(block);
  if (distinct(column(rows, "y")).length === 1) yaxis.rangemode = "tozero";
  return { traces, legend, layout: { height: 280, xaxis, yaxis } };
}

function bars(block, rows, selected) {
  const labels = distinct(column(rows, "x")), names = distinct(column(rows, "series"));
  const values = column(rows, "y");
  const show = formatter(block.format, values), brief = formatter(block.format, values, true);
  const common = "scenario" in rows[0] ? scenarios.get(selected).colour : NEUTRAL;
  const colourOf = (row) =>
    TONES[row.tone] ?? (block.scenarios === "x" ? scenarios.get(row.x).colour : common);
  const traces = names.map((name, i) => {
    const own = rows.filter((row) => row.series === name);
    return {
      type: "bar",
      orientation: "h",
      x: column(own, "y"),
      y: own.map((row) => labels.indexOf(row.x)),
      base: "base" in own[0] ? column(own, "base") : undefined,
      marker: {
        color: own.map((row) => colourOf(row) + (i ? "66" : "")),
        pattern: { shape: own.map((row) => (row.tone === "Estimated" ? "/" : "")), solidity: 0.5 },
      },
      text: own.map((row) => (row.y === null ? "" : brief(row.y))),
      textposition: "outside",
      textfont: { size: 12 },
      constraintext: "none",
      cliponaxis: false,
      hovertext: own.map((row) => tooltip(xName(block, row.x), name, `${block.unit}: ${show(row.y)}`)),
    };
  });
  const legend = names.length < 2 ? [] : names.map((name, i) =>
    legendEntry(name, "box", { background: common + (i ? "66" : "") }));
  const yaxis = categoryAxis(labels.map((x) => xName(block, x)));
  const xaxis = { ...valueAxis(block), rangemode: "tozero", nticks: 6 };
  if (values.every((value) => Math.abs(value) < 1e-6)) {
    // Plotly cannot place the title if the one label is hidden for touching the edge.
    Object.assign(xaxis, { range: [0, 1], tickvals: [0], ticklabeloverflow: "allow" });
  }
  // A label beside a negative bar needs room, or it runs into the names.
  const least = Math.min(...values), most = Math.max(0, ...values);
  if (least < 0 && !xaxis.range && !("base" in rows[0])) {
    xaxis.range = [least - 0.2 * (most - least), most + 0.02 * (most - least)];
  }
  const height = 60 + labels.length * (names.length > 1 ? 32 : 25);
  const layout = { height, xaxis, yaxis: { ...yaxis, autorange: "reversed" }, bargap: 0.22 };
  return { traces, legend, layout };
}

function heatmap(block, rows) {
  const across = distinct(column(rows, "x")), down = distinct(column(rows, "y"));
  const show = formatter(block.format, column(rows, "z"));
  const grid = (cell) => {
    const cells = down.map(() => across.map(() => null));
    for (const row of rows) cells[down.indexOf(row.y)][across.indexOf(row.x)] = cell(row);
    return cells;
  };
  // Every cell is labelled, so the shade only has to lead the eye.
  const shade = (z) => Math.sign(z) * Math.abs(z) ** (block.compress ? 0.4 : 0.7);
  const reach = Math.max(...rows.map((row) => Math.abs(shade(row.z)))) || 1;
  const trace = {
    type: "heatmap",
    z: grid((row) => shade(row.z)),
    text: grid((row) => show(row.z)).map((cells) => cells.map((cell) => cell ?? "")),
    texttemplate: "%{text}",
    textfont: { size: across.length > 12 ? 9 : 12, color: INK },
    hovertext: grid((row) => tooltip(row.y, xName(block, row.x), `${show(row.z)} ${block.unit}`)),
    colorscale: SHADES, zmin: -reach, zmax: reach, showscale: false, xgap: 2, ygap: 2,
  };
  const wrap = (label) => plain(shorten(label, 24)).replace(/ (?=[^ ]*$)/, label.length > 9 ? "<br>" : " ");
  const labels = across.map((x) => xName(block, x));
  const xaxis = { ...categoryAxis(labels, wrap), side: "top", ticklabeloverflow: "allow" };
  xaxis.tickfont = { size: 12 };
  if (across.length <= 8) xaxis.tickangle = 0;
  if (block.scenarios && across.length > 5) {
    const dot = (i) => `<span style="color:${scenarios.get(across[i]).colour}">●</span>`;
    const dotted = (label, i) => `${dot(i)} ${plain(shorten(label, 20))}`;
    Object.assign(xaxis, categoryAxis(labels, dotted), { tickangle: -40, tickfont: { size: 12 } });
  }
  const yaxis = { ...categoryAxis(down.map(String)), autorange: "reversed" };
  const height = (xaxis.tickangle === 0 ? 50 : 105) + down.length * (down.length > 8 ? 25 : 32);
  const margin = { t: 10, b: 4, l: 10, r: xaxis.tickangle === 0 ? 10 : 60 };
  return { traces: [trace], legend: [], layout: { height, xaxis, yaxis, margin } };
}

function points(block, rows) {
  const show = formatter(block.format, []), names = distinct(column(rows, "series"));
  const traces = names.map((name, i) => {
    const own = rows.filter((row) => row.series === name);
    return {
      x: column(own, "x"),
      y: column(own, "y"),
      mode: "markers",
      marker: { symbol: SYMBOLS[i], color: i ? NEUTRAL : PALE, size: i ? 13 : 7 },
      hovertext: own.map((row) =>
        tooltip(row.label, `${block.unit}: ${show(row.y)}`, `${block.x_unit}: ${show(row.x)}`)),
    };
  });
  const legend = names.map((name, i) => legendEntry(name, "", { color: i ? NEUTRAL : PALE }, GLYPHS[i]));
  const layout = { height: 280, xaxis: valueAxis(block, block.x_unit), yaxis: valueAxis(block) };
  return { traces, legend, layout };
}

async function drawChart(block, content, rows, selected) {
  // A book's own script may define a further kind.
  const chart = { lines, bars, heatmap, points }[block.kind] ?? window[block.kind];
  const { traces, legend, layout } = chart(block, rows, selected);
  const plot = content.querySelector(".plot") ?? element("div", "plot");
  plot.setAttribute("role", "img");
  plot.setAttribute("aria-label", block.title);
  content.replaceChildren(element("div", "legend", ...legend), plot);
  for (const axis of [layout.xaxis, layout.yaxis]) {
    Object.assign(axis, { automargin: true, fixedrange: true, ticklabelstandoff: 4 });
  }
  const width = plot.clientWidth;
  await Plotly.react(plot, traces.map((trace) => ({ hoverinfo: "text", ...trace })), {
    width,
    margin: { t: 10, b: 30, l: 10, r: block.kind === "bars" ? 62 : 22 },
    font: { family: getComputedStyle(plot).fontFamily, size: 13, color: INK },
    hoverlabel: { bgcolor: "#fff", bordercolor: PALE, font: { color: INK }, align: "left" },
    hovermode: "closest",
    showlegend: false,
    ...layout,
  }, { displayModeBar: false });
  plot.style.setProperty("--shape", `${width} / ${layout.height}`);
  for (const svg of plot.querySelectorAll(".main-svg")) {
    svg.setAttribute("viewBox", `0 0 ${width} ${layout.height}`);
  }
}
