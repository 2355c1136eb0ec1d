// Puts each block on the page, and draws it again when the scenario or one of its choices changes.
"use strict";

let selected = report.selected;

function unpack(id) {
  const text = atob(document.getElementById(id).textContent), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

// PDs come in thousandths of a percent, and those after stress as a difference, which packs better.
function addChoice(controls, name, values, onChange) {
  const select = element("select", "", ...values.map((value) => new Option(value, value)));
  select.addEventListener("change", onChange);
  controls.append(element("label", "", `${name}: `, values.length > 1 ? select : values[0]));
  return select;
}

const sectionOf = (block) => block.id.split("-")[0];

function hasScenario(block, key) {
  return block.packed ? key in block.byScenario : Boolean(block.data.scenario?.includes(key));
}

// A derived scenario is the projection's alone, so another method's section shows its base.
function shownScenario(block) {
  const { base } = scenarios.get(selected);
  const section = report.blocks.filter((other) => sectionOf(other) === sectionOf(block));
  const isRun = section.some((other) => hasScenario(other, selected));
  return base && !isRun && hasScenario(block, base) ? base : selected;
}

function mount(block) {
  const figure = document.getElementById(block.id);
  const controls = figure.querySelector(".controls"), content = figure.querySelector(".content");
  const ofOneScenario = "scenario" in block.data || block.packed;
  if (ofOneScenario) controls.append(scenarioLabel(selected, "chip"));
  const choices = (block.choose ?? []).map((name) =>
    [name, addChoice(controls, name, distinct(block.data[name]), draw)]);
  const table = block.kind === "table" && new Table(block, figure);

  function draw() {
    const shown = ofOneScenario ? shownScenario(block) : selected;
    if (ofOneScenario) {
      const chip = scenarioLabel(shown, "chip");
      if (shown !== selected) chip.append(", the base of the chosen scenario");
      controls.firstChild.replaceWith(chip);
    }
    const own = block.packed ? block.byScenario[shown] : {};
    const data = { ...block.data, ...own }, names = Object.keys(data);
    const indices = [...data[names[0]].keys()].filter((i) =>
      (!data.scenario || data.scenario[i] === shown)
      && choices.every(([name, select]) => data[name][i] === select.value));
    if (!own || !indices.length) {
      table.search?.toggleAttribute("hidden", true);
      const why = block.empty ?? "This scenario has no result here. The warnings at the end may say why.";
      return content.replaceChildren(element("p", "empty", why));
    }
    if (table) return table.show(data, indices);
    const rows = indices.map((i) => Object.fromEntries(names.map((name) => [name, data[name][i]])));
    return drawChart(block, content, rows, shown);
  }
  return { draw, isChart: !table, followsScenario: ofOneScenario || block.scenarios === "series" };
}

let queue = Promise.resolve();

// One block at a time, so that the page answers in between.
function drawAll(views) {
  document.body.dataset.ready = "false";
  const last = queue.then(async () => {
    for (const view of views) {
      await Promise.resolve().then(view.draw).catch(reportError);
      await new Promise((resolve) => {
        const channel = new MessageChannel();
        channel.port1.onmessage = resolve;
        channel.port2.postMessage(null);
      });
    }
    if (queue === last) document.body.dataset.ready = "true";
  });
  queue = last;
}

async function start() {
  const packed = report.blocks.find((block) => block.packed);
  if (packed) Object.assign(packed, window[packed.packed](JSON.parse(await unpack("long-table"))));
  document.head.append(element("script", "", await unpack("plotly")));
  const views = report.blocks.map(mount), select = document.getElementById("scenario");
  const paint = () => {
    document.getElementById("scenario-dot").style.background = scenarios.get(selected).colour;
  };
  if (select) {
    paint();
    select.addEventListener("change", () => {
      selected = select.value;
      paint();
      drawAll(views.filter((view) => view.followsScenario));
    });
  }
  let width = document.body.clientWidth, timer;
  addEventListener("resize", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (matchMedia("print").matches || width === document.body.clientWidth) return;
      width = document.body.clientWidth;
      drawAll(views.filter((view) => view.isChart));
    }, 200);
  });
  drawAll(views);
}

start();
