// A result's alternatives and worst cases. Choosing a row shows its deletions on the network.

// An item that occurs in the cases is marked in the step that is shown, or else in the first case that has it.
function actionOf({ step, number }) {
  if (number === undefined) return steps[step] && (() => show({ step, isAfter: true }));
  const item = items.numbers.indexOf(number), has = (at) => steps[at]?.deleted.includes(item);
  const first = data.top.find((row) => has(row.step));
  return first && (() => choose(deletions, item, { step: has(state.step) ? state.step : first.step, isAfter: true }));
}

for (const id of ["against", "top", "occurrences"]) {
  (data[id] ?? []).forEach((choice, at) => {
    const row = rowOf([choice.colour ? "■" : figure(at + 1), choice.title, figure(choice.figure)], actionOf(choice));
    if (choice.colour) row.firstChild.style.color = choice.colour;
    byId(id).querySelector("tbody").append(row);
    followers.push(() => {
      row.ariaCurrent = id === "occurrences"
        ? choice.number === items.numbers[state.chosen?.member] : choice.step === (state.isAfter ? state.step : 0);
    });
  });
}

// The histograms, and the share of the samples that reach each size: beside them, or on a narrow screen below.
function drawSpread() {
  const { what, samples, edges: bins, shares, sizes, at_least: atLeast } = data.spread, chart = byId("chart");
  const traces = data.against.flatMap(({ title, colour }, at) => {
    const common = { name: asText(title), mode: "lines" };
    return [
      { ...common, x: bins, y: [...shares[at], 0], line: { shape: "hv", color: colour, width: 1.5 }, fill: "tozeroy", fillcolor: `${colour}22` },
      { ...common, x: sizes, y: atLeast[at], line: { color: colour }, xaxis: "x2", yaxis: "y2" },
    ];
  });
  const share = { tickformat: ".0%", hoverformat: ".1%", rangemode: "tozero" }, size = { hoverformat: ",.0f" };
  const grid = chart.clientHeight > chart.clientWidth / 2 ? { rows: 2, columns: 1, ygap: 0.32 } : { rows: 1, columns: 2, xgap: 0.22 };
  Plotly.react(chart, traces, {
    width: chart.clientWidth, height: chart.clientHeight, grid: { ...grid, pattern: "independent" },
    xaxis: axisOf(what, size), yaxis: axisOf(`share of the<br>${samples}`, share),
    xaxis2: axisOf(what, size), yaxis2: axisOf(`${samples} with<br>at least so many`, share),
    font: FONT, margin: { l: 84, r: 16, t: 8, b: 42 }, hovermode: "x", showlegend: false,
  }, { displayModeBar: false });
}

if (data.spread) {
  byId("spreads").append(...data.against.map(({ title, colour }) => entry(title, swatch(colour, "line"))));
  window.addEventListener("resize", drawSpread);
  drawSpread();
}
