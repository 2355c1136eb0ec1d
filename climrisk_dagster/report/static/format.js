// The page's data, and how its values are shown. Users' text only ever becomes a text node.
"use strict";

const report = JSON.parse(document.getElementById("data").textContent);
const scenarios = new Map(report.scenarios.map((each) => [each.key, each]));

function element(tag, className = "", ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

function scenarioLabel(key, className = "") {
  const dot = element("i", "dot");
  dot.style.background = scenarios.get(key).colour;
  return element("span", className, dot, scenarios.get(key).name);
}

// A style is one of Python's, such as "+,.1%", or "money", whose decimals suit the largest value.
function formatter(style, values, compact = false) {
  let options;
  if (style === "money") {
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const digits = largest >= 1000 || largest === 0 ? 0 : largest >= 1 ? 2 : 4;
    options = compact && largest >= 1e5
      ? { notation: "compact", maximumSignificantDigits: 3 }
      : { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: "negative" };
  } else {
    const digits = Number(style.match(/\.(\d)/)[1]);
    options = {
      style: style.endsWith("%") ? "percent" : "decimal",
      signDisplay: style.startsWith("+") ? "exceptZero" : "negative",
      minimumFractionDigits: digits,
      maximumFractionDigits: digits,
    };
  }
  const format = new Intl.NumberFormat("en-US", options);
  const round = (value) => (options.notation ? Math.round(value) + 0 : value);
  return (value) => (value === null ? "–" : format.format(round(value)).replace("K", "k"));
}

const distinct = (values) => [...new Set(values)];
