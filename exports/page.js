// Turns the data of page.py into Plotly's traces for the step that the reader has chosen.
"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { x, y, radii, edges, items, steps, colours } = data;
const network = byId("network"), slider = byId("slider");
const count = x.length, hues = [...colours.components, colours.alone];
const MOST_ROWS = 500, MOST_NUMBERED = 20, MOST_DOTS = 4000, MOST_COMPARED = 150, BADGE = 9, WIDEST_SHADE = 40;
const ALONG_A_BOW = Array.from({ length: 13 }, (_, at) => at / 12), sources = new Set(data.sources);
const hasWebGl = count + edges.length / 2 > MOST_DOTS && document.createElement("canvas").getContext("webgl");
const type = hasWebGl ? "scattergl" : "scatter";
const usualRadius = radii.reduce((sum, radius) => sum + radius, 0) / count;
const state = { step: data.opening, isAfter: true, view: null, parts: null };
// A later script may add functions: for more traces over the network, and to follow each step.
const overlays = [], followers = [];

const figure = (value) => value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 1000 ? 3 : 0 });
// Plotly reads tags in any text.
const asText = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const endsOf = (item) => [items.spots[2 * item], items.spots[2 * item + 1]];
const isDrawn = (item) => endsOf(item).every((spot) => spot >= 0 && x[spot] !== null);
const middleOf = (item) => pointOn(item, 0.5);
const extent = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [0, 0]);

// The point at this share of an item's way. A link that has parallels bows out.
function pointOn(item, along) {
  const [one, other] = endsOf(item), across = x[other] - x[one], up = y[other] - y[one];
  const out = (items.bows?.[item] ?? 0) * 4 * along * (1 - along);
  return [x[one] + across * along - up * out, y[one] + up * along + across * out];
}

function deletedAt(step) {
  const { deleted } = steps[step];
  return Array.isArray(deleted) ? deleted : Array.from({ length: deleted }, (_, item) => item);
}

// Each spot's component, numbered from the largest, by union-find; -1 for a deleted node.
function componentsOf(isGone, isCut) {
  const parent = Int32Array.from(x, (_, spot) => spot), size = new Int32Array(count);
  const root = (spot) => {
    while (parent[spot] !== spot) spot = parent[spot] = parent[parent[spot]];
    return spot;
  };
  for (let at = 0; at < edges.length; at += 2) {
    if (!isCut(edges[at], edges[at + 1])) parent[root(edges[at])] = root(edges[at + 1]);
  }
  x.forEach((_, spot) => { size[root(spot)] += !isGone[spot]; });
  const roots = [...size.keys()].filter((spot) => size[spot]).sort((a, b) => size[b] - size[a]);
  const number = new Int32Array(count).fill(-1);
  roots.forEach((spot, at) => { number[spot] = at; });
  return Int32Array.from(x, (_, spot) => number[root(spot)]);
}

// A hue for each component, such that large ones that were joined differ.
function huesOf(component) {
  const near = component.slice(), taken = Array.from({ length: MOST_COMPARED }, () => new Set());
  edges.forEach((spot, at) => { if (near[spot] < 0) near[spot] = component[edges[at ^ 1]]; });
  edges.forEach((spot, at) => taken[near[spot]]?.add(near[edges[at ^ 1]]));
  const chosen = [], many = colours.components.length;
  taken.forEach((others, number) => {
    const used = new Set([...others].map((other) => chosen[other]));
    const turns = Array.from({ length: many }, (_, turn) => (number + turn) % many);
    chosen.push(turns.find((hue) => !used.has(hue)) ?? number % many);
  });
  return (number) => chosen[number] ?? number % many;
}

function partsNow() {
  const marked = deletedAt(state.step), isGone = new Uint8Array(count), cuts = new Set(), failed = new Map();
  for (const item of state.isAfter ? marked : []) {
    const [one, other] = endsOf(item), edge = one * count + other;
    if (data.noun !== "node") {
      // An edge stands while one of its links does.
      failed.set(edge, (failed.get(edge) ?? 0) + 1);
      if (failed.get(edge) >= (items.links?.[item] ?? 1)) cuts.add(edge);
    } else if (one >= 0 && !(data.counts?.[one] > 1)) isGone[one] = 1;
  }
  const isCut = (one, other) => isGone[one] || isGone[other] || (cuts.size && cuts.has(one * count + other));
  const now = steps[state.isAfter ? state.step : 0], cutOff = new Set(now.cutOff), losses = new Map(now.losses);
  const component = now.components ?? componentsOf(isGone, isCut);
  const sizes = [], hueOf = huesOf(component);
  component.forEach((number, spot) => { sizes[number] = (sizes[number] ?? 0) + (data.counts?.[spot] ?? 1); });
  const ofComponent = (c) => (c < 0 || sizes[c] === 1 ? hues.length - 1 : hueOf(c));
  const hue = Array.from(component, now.losses ? (_, spot) => +cutOff.has(spot) : ofComponent);
  return { marked, isGone, isCut, component, sizes, hue, cutOff, losses };
}

function describe(spot) {
  const { component, sizes, cutOff, losses } = state.parts;
  const loss = losses.has(spot) && `${figure(losses.get(spot))} ${asText(data.lost ?? "lost")}`;
  const more = [sources.has(spot) && "source", cutOff.has(spot) && "cut off", loss].map((line) => (line ? `<br>${line}` : "")).join("");
  if (data.counts?.[spot] > 1) return `<b>${figure(data.counts[spot])} nodes</b><br>such as ${asText(data.names[spot])}${more}`;
  const size = sizes[component[spot]], where = size === 1 ? "alone" : `in a component of ${figure(size)}`;
  return `<b>${asText(data.names[spot])}</b>${data.counts ? "" : `<br>${where}`}${more}`;
}

function edgeTraces(isSeen, pixels) {
  const { isCut, hue } = state.parts, broken = hues.length;
  const paths = Array.from({ length: broken + 1 }, () => ({ x: [], y: [] }));
  let ink = 0;
  for (let at = 0; at < edges.length; at += 2) {
    const one = edges[at], other = edges[at + 1];
    const path = paths[isCut(one, other) || data.counts ? broken : Math.max(hue[one], hue[other])];
    path.x.push(x[one], x[other], null);
    path.y.push(y[one], y[other], null);
    if (isSeen(one)) ink += Math.min(Math.hypot(x[one] - x[other], y[one] - y[other]) * pixels / 700, 1);
  }
  const width = Math.min(Math.max(7 / ink ** 0.45, 0.6), 1.8);
  const opacity = Math.min(Math.max(12 / ink ** 0.55, 0.1), data.kind === "map" ? 1 : 0.55);
  const traces = paths.map((path, at) => ({
    ...path, type, mode: "lines", hoverinfo: "skip", line: { color: hues[at] ?? colours.alone, width },
    opacity: at === broken && data.kind === "layout" ? opacity / 2.5 : opacity,
  }));
  return [traces.pop(), ...traces];
}

function spotTraces(seen, pixels) {
  const { isGone, hue } = state.parts, isMap = data.kind === "map";
  // Where dots would be too many to tell apart, the edges show the network until the reader zooms.
  const isCrowded = seen.length > (isMap || !hasWebGl ? MOST_DOTS : Infinity);
  const every = isCrowded ? Math.ceil(seen.length / (hasWebGl ? 10 * MOST_DOTS : MOST_DOTS)) : 1;
  const spots = seen.filter((spot, at) => !isGone[spot] && at % every === 0);
  const onMap = Math.min(Math.max(110 / Math.sqrt(seen.length), 2.5), 9);
  const widest = data.counts ? Infinity : 22;
  const size = (spot) => (isMap ? onMap * radii[spot] : Math.min(Math.max(2 * radii[spot] * pixels, 2), widest));
  const isRoomy = (spot) => data.counts && size(spot) > 56;
  return [{
    type, mode: data.counts ? "markers+text" : "markers", x: spots.map((s) => x[s]), y: spots.map((s) => y[s]),
    marker: { size: spots.map(size), color: spots.map((s) => hues[hue[s]]), opacity: isCrowded && isMap ? 0 : 1, line: { width: 0 } },
    text: spots.map((s) => (isRoomy(s) ? figure(data.counts[s]) : "")), textfont: { color: "white" },
    hovertext: spots.map(describe), hoverinfo: "text",
  }];
}

// A shade whose area follows each spot's loss, to go under the network, and the sources, to go on top.
function lossTraces() {
  if (!data.sources) return [[], []];
  const { losses, isGone } = state.parts, spots = [...losses.keys()], most = extent([...losses.values()])[1];
  const widest = Math.min(Math.max(WIDEST_SHADE * Math.sqrt(60 / spots.length), 8), WIDEST_SHADE);
  const at = (some) => ({ type, mode: "markers", x: some.map((s) => x[s]), y: some.map((s) => y[s]) });
  const size = spots.map((spot) => widest * Math.sqrt(Math.max(losses.get(spot) / most, 0.03)));
  const kept = data.sources.filter((spot) => !isGone[spot]), side = Math.min(Math.max(90 / Math.sqrt(kept.length), 4), 12);
  return [
    [{ ...at(spots), hoverinfo: "skip", marker: { size, color: colours.lost, opacity: 0.35, line: { width: 0 } } }],
    [{
      ...at(kept), hovertext: kept.map(describe), hoverinfo: "text",
      marker: { symbol: "square", size: side, color: colours.source, line: { color: "white", width: side / 12 } },
    }],
  ];
}

function deletedTraces(pixels) {
  const ranked = state.parts.marked.map((item, at) => [item, at + 1]).filter(([item]) => isDrawn(item));
  const shares = (item) => (items.bows?.[item] ? ALONG_A_BOW : [0, 1]);
  const along = (axis) => ranked.flatMap(([item]) => [...shares(item).map((share) => pointOn(item, share)[axis]), null]);
  const middles = ranked.map(([item]) => middleOf(item));
  const ofNodes = data.kind === "layout" && data.noun === "node" ? Math.min(2.3 * usualRadius * pixels, 24) : 0;
  const size = Math.max(Math.min(130 / Math.sqrt(ranked.length), 10), 3, ofNodes);
  const cuts = { type, mode: "lines", x: along(0), y: along(1), line: { color: colours.deleted, width: 3 }, hoverinfo: "skip" };
  return [...(data.noun === "node" ? [] : [cuts]), {
    type, mode: "markers", x: middles.map((m) => m[0]), y: middles.map((m) => m[1]), hoverinfo: "text",
    marker: { size, color: colours.deleted, line: { color: "white", width: size / 10 } },
    hovertext: ranked.map(([item, rank]) => `<b>${asText(items.names[item])}</b><br>deleted, number ${figure(rank)}`),
  }];
}

// The ranks, each at the nearest place that covers no deletion and no other rank.
function numbers(pixels) {
  const { marked } = state.parts, labels = [];
  if (marked.length > MOST_NUMBERED) return labels;
  const taken = marked.filter(isDrawn).map((item) => middleOf(item).map((v) => v * pixels));
  marked.forEach((item, at) => {
    if (!isDrawn(item)) return;
    const [across, up] = middleOf(item);
    for (let turn = 0; turn < 160; turn++) {
      const reach = BADGE * (2.5 + (turn >> 4)), angle = Math.PI * (turn / 8 + 1 / 4);
      const ax = reach * Math.cos(angle), ay = reach * Math.sin(angle), place = [across * pixels + ax, up * pixels + ay];
      if (taken.some((other) => Math.hypot(other[0] - place[0], other[1] - place[1]) < 2.15 * BADGE)) continue;
      taken.push(place);
      labels.push({
        x: across, y: up, ax, ay: -ay, text: `${at + 1}`, arrowhead: 0, arrowwidth: 1, arrowcolor: colours.deleted,
        font: { size: 11, color: "white" }, bgcolor: colours.deleted, width: 15, borderpad: 0,
      });
      break;
    }
  });
  return labels;
}

function viewOfAll() {
  const rim = data.kind === "map" ? 0 : 2 * extent(radii)[1], [wide, high] = [x, y].map((axis) => extent(axis)[1]);
  const span = Math.max((wide + rim) / (network.clientWidth - 60), (high + rim) / (network.clientHeight - 60));
  return { x: wide / 2, y: high / 2, pixels: 1 / (span || 1) };
}

function drawNetwork() {
  const view = state.view ?? viewOfAll(), { pixels } = view;
  const [width, height] = [network.clientWidth, network.clientHeight];
  const isSeen = (s) => x[s] !== null && Math.abs(x[s] - view.x) * pixels < 0.7 * width && Math.abs(y[s] - view.y) * pixels < 0.7 * height;
  const seen = [...x.keys()].filter((spot) => data.counts || isSeen(spot));
  const axis = (middle, length) => ({ visible: false, range: [-1, 1].map((way) => middle + way * length / 2 / pixels) });
  const layout = {
    width, height, xaxis: axis(view.x, width), yaxis: axis(view.y, height), margin: { l: 0, r: 0, t: 0, b: 0 },
    showlegend: false, dragmode: "pan", hovermode: "closest", annotations: numbers(pixels),
    hoverlabel: { bgcolor: "white", bordercolor: "#667180", font: { color: "#1d2733" } },
  };
  const config = { scrollZoom: true, doubleClick: "reset", displaylogo: false, modeBarButtons: [["zoomIn2d", "zoomOut2d", "toImage"]] };
  const [shades, squares] = lossTraces();
  const traces = [...shades, ...edgeTraces(isSeen, pixels), ...spotTraces(seen, pixels), ...squares,
    ...overlays.flatMap((overlay) => overlay(pixels)), ...deletedTraces(pixels)];
  return Plotly.react(network, traces, layout, config);
}

function drawCurve() {
  const [spent, left] = ["spent", "left"].map((key) => steps.map((step) => step[key]));
  const axis = { fixedrange: true, gridcolor: "#e2e6ea", zeroline: false, tickfont: { size: 10 }, tickformat: "~s", nticks: 5, tickangle: 0 };
  Plotly.react("curve", [
    { x: spent.slice(slider.min), y: left.slice(slider.min), mode: "lines", line: { shape: "hv", color: colours.components[0] } },
    { x: [spent[state.step]], y: [left[state.step]], mode: "markers", marker: { size: 9, color: colours.deleted }, cliponaxis: false },
  ], {
    xaxis: { ...axis, range: extent(spent) }, yaxis: { ...axis, rangemode: +slider.min ? "normal" : "tozero" }, showlegend: false,
    margin: { l: 34, r: 8, t: 6, b: 20 }, paper_bgcolor: "#fafbfc", plot_bgcolor: "#fafbfc",
  }, { staticPlot: true });
}

function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

function drawPanel() {
  const { marked } = state.parts, now = steps[state.isAfter ? state.step : 0];
  const isOwn = slider || state.step === data.opening;  // else it is an alternative or a runner-up
  const compared = (value, whole) => [figure(value), ...(state.isAfter && whole > 0 && value >= 0
    ? [element("small", `${(100 * value / whole).toFixed(value < whole / 10 ? 1 : 0)}%`)] : [])];
  const rows = [[`${data.noun}s deleted`, [figure(state.isAfter ? marked.length : 0)]]];
  if (data.lost) rows.unshift([data.lost, compared(Math.max(steps[0].left - now.left, 0), steps[0].left)]);
  if (data.hasCosts) rows.push(["cost", [figure(now.spent)]]);
  rows.push([data.measure, compared(now.left, steps[0].left)]);
  if (data.largest && !data.lost && isOwn) rows.push(["largest component", compared(data.largest[+state.isAfter], data.largest[0])]);
  byId("figures").replaceChildren(...rows.flatMap(([name, value]) => [element("dt", name), element("dd", ...value)]));
  document.querySelector("#list tbody").replaceChildren(...marked.slice(0, MOST_ROWS).map((item, at) => {
    const cells = [figure(at + 1), items.names[item], ...(items.notes ? [isOwn ? figure(items.notes[item]) : ""] : [])];
    const row = element("tr", ...cells.map((cell) => element("td", cell)));
    row.tabIndex = 0;
    row.onclick = () => goTo(item);
    row.onkeydown = (event) => event.key === "Enter" && goTo(item);
    return row;
  }));
  byId("more").textContent = marked.length > MOST_ROWS ? `and ${figure(marked.length - MOST_ROWS)} more` : "";
  byId("before").ariaPressed = !state.isAfter;
  byId("after").ariaPressed = state.isAfter;
  for (const row of document.querySelectorAll("[data-step]")) {
    row.ariaCurrent = +row.dataset.step === (state.isAfter ? state.step : 0);
  }
}

function goTo(item) {
  if (!isDrawn(item)) return;
  const [across, up] = middleOf(item), closer = Math.max(Math.sqrt(count) / 25, 1.5);
  state.view = { x: across, y: up, pixels: viewOfAll().pixels * closer };
  drawNetwork().then(() => Plotly.Fx.hover(network, [{
    curveNumber: network.data.length - 1, pointNumber: state.parts.marked.filter(isDrawn).indexOf(item),
  }]));
}

function show(change) {
  Object.assign(state, change);
  state.parts = partsNow();
  drawPanel();
  if (slider) drawCurve();
  followers.forEach((follow) => follow());
  return drawNetwork();
}

byId("before").onclick = () => show({ isAfter: false });
byId("after").onclick = () => show({ isAfter: true });
if (slider) {
  Object.assign(slider, { max: steps.length - 1, value: state.step });
  slider.oninput = () => show({ step: +slider.value, isAfter: true });
}
show({}).then(() => {
  network.on("plotly_relayout", () => {
    const [across, up] = [network.layout.xaxis.range, network.layout.yaxis.range];
    const pixels = network.clientWidth / (across[1] - across[0]);
    state.view = { x: (across[0] + across[1]) / 2, y: (up[0] + up[1]) / 2, pixels };
    drawNetwork();
  });
  network.on("plotly_doubleclick", () => setTimeout(() => { state.view = null; drawNetwork(); }));
  window.onresize = drawNetwork;
});
