
// A result's alternatives and worst cases. Choosing a row shows its deletions on the network.
for (const id of ["against", "top", "occurrences"]) {
  const rows = (data[id] ?? []).map(({ title, figure: value, step, colour }, at) => {
    const row = element("tr", ...[colour ? "■" : figure(at + 1), title, figure(value)].map((cell) => element("td", cell)));
    if (colour) row.firstChild.style.color = colour;
    if (!steps[step]) return row;
    Object.assign(row, { tabIndex: 0, ariaCurrent: step === state.step, onclick: () => show({ step, isAfter: true }) });
    row.dataset.step = step;
    row.onkeydown = (event) => {
      const choices = [...row.parentNode.querySelectorAll("[data-step]")];
      const next = choices[choices.indexOf(row) + { ArrowDown: 1, ArrowUp: -1, Enter: 0, " ": 0 }[event.key]];
      if (!next) return;
      event.preventDefault();
      next.focus();
      next.click();
    };
    return row;
  });
  byId(id)?.querySelector("tbody").append(...rows);
}

// The histograms, and beside them the share of the samples that reach each size.
if (data.spread) {
  const { what, samples, edges: bins, shares, sizes, at_least: atLeast } = data.spread;
  const traces = data.against.flatMap(({ title, colour }, at) => {
    const common = { name: asText(title), legendgroup: `${at}`, mode: "lines" };
    return [
      { ...common, x: bins, y: [...shares[at], 0], line: { shape: "hv", color: colour, width: 1.5 }, fill: "tozeroy", fillcolor: `${colour}22` },
      { ...common, x: sizes, y: atLeast[at], line: { color: colour }, xaxis: "x2", yaxis: "y2", showlegend: false },
    ];
  });
  const axis = (text, more) => ({ title: { text, standoff: 6 }, fixedrange: true, gridcolor: "#e2e6ea", zeroline: false, ...more });
  const share = { tickformat: ".0%", hoverformat: ".1%", rangemode: "tozero" };
  Plotly.react("chart", traces, {
    xaxis: axis(what, { domain: [0, 0.5], hoverformat: ",.0f" }), yaxis: axis(`share of the ${samples}`, share),
    xaxis2: axis(what, { domain: [0.6, 1], anchor: "y2", hoverformat: ",.0f" }), yaxis2: axis("with at least so many", { ...share, anchor: "x2" }),
    font: { size: 11 }, margin: { l: 60, r: 16, t: 30, b: 40 }, hovermode: "x",
    legend: { orientation: "h", y: 1, yanchor: "bottom" },
  }, { displayModeBar: false, responsive: true });
}
