// The curve of a front, an order or a defence, over a slider that has the same scale.

const axisOf = (text, more) => ({ title: { text, standoff: 8 }, fixedrange: true, gridcolor: GRID, zeroline: false, ...more });

// A title in lines that fit beside a low chart.
function wrapped(text, longest = 20) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && lines.at(-1).length + word.length < longest) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines.map(asText);
}

if (data.curve) {
  const { ends, rivals = [], first = 0 } = data.curve, slider = byId("slider"), chart = byId("curve");
  const own = steps.slice(first), [spent, left] = ["spent", "left"].map((key) => own.map((step) => step[key]));
  const title = wrapped(data.measure), margin = { l: 66 + 16 * title.length, r: 52, t: 8, b: 42 };
  const MOST_DOTTED = 60, LEAP = 10;
  const endFor = (amount) => ends.find((end) => end >= amount) ?? ends.at(-1);
  let end = endFor(steps[opening].spent);

  const goTo = (step) => show({ step: clamp(step, first, steps.length - 1), isAfter: true });
  const shift = (by) => () => goTo((state.isAfter ? state.step : 0) + by);
  const lastWithin = (amount) => first + spent.findLastIndex((each) => each <= amount);

  function nearest(amount) {
    const below = Math.max(lastWithin(amount), first), above = steps[below + 1];
    return above?.spent <= end && above.spent - amount < amount - steps[below].spent ? below + 1 : below;
  }

  function rivalTraces({ spent: across, left: up, band, colour }) {
    const line = (values, more) => ({ x: across, y: values, mode: "lines", line: { shape: "hv", color: colour, width: 0 }, ...more });
    const fill = band.map((side, at) => line(side, at ? { fill: "tonexty", fillcolor: `${colour}26` } : {}));
    return [...fill, line(up, { line: { shape: "hv", color: colour, width: 1.5 } })];
  }

  function drawCurve() {
    const now = stepNow(), knee = data.curve.knee && steps[opening], inView = lastWithin(end) - first + 2;
    const dot = (step, marker) => ({ x: [step.spent], y: [step.left], mode: "markers", marker, cliponaxis: false });
    const isWhole = spent.every(Number.isInteger);
    Plotly.react(chart, [
      ...rivals.flatMap(rivalTraces),
      { x: spent.slice(0, inView), y: left.slice(0, inView), mode: inView > MOST_DOTTED ? "lines" : "lines+markers", marker: { size: 4 }, line: { shape: "hv", color: INK } },
      ...(knee && knee.spent <= end ? [dot(knee, { symbol: "circle-open", size: 15, color: INK, line: { width: 2 } })] : []),
      dot(now, { size: 10, color: colours.deleted }),
    ], {
      width: chart.clientWidth, height: chart.clientHeight, margin, font: FONT, showlegend: false,
      xaxis: axisOf(data.curve.spent, { range: [0, end || 1], tickangle: 0, separatethousands: true, ...(isWhole && end < 10 && { dtick: 1 }) }),
      yaxis: axisOf(title.join("<br>"), { rangemode: left.at(-1) < left[0] / 2 ? "tozero" : "normal", nticks: 5, ticklabelstandoff: 4 }),
      annotations: knee ? [{ x: knee.spent, y: knee.left, text: "knee", ax: 22, ay: knee.left < (left[0] + left.at(-1)) / 2 ? -22 : 22, standoff: 8, arrowhead: 0, arrowwidth: 1 }] : [],
    }, { staticPlot: true });
    Object.assign(slider, { max: end || 1, ariaValueText: `${figure(now.spent)}; ${data.measure} ${figure(now.left)}` }).value = now.spent;
    [...byId("ends").children].forEach((button, at) => { button.ariaPressed = ends[at] === end; });
  }

  const named = ({ name, area }) => (area === undefined ? name : `${name}: area ${figure(area)}${BY_VALUE}`);
  byId("curves").append(
    entry(named(data.curve), swatch(INK, "line")),
    ...rivals.map((rival) => entry(named(rival), swatch(rival.colour, rival.band.length ? "band" : "line"))),
    ...(data.curve.knee ? [entry(`the knee: ${figure(steps[opening].spent)} leaves ${figure(steps[opening].left)}${BY_VALUE}`, swatch(INK, "ring"))] : []),
    entry("the step shown", swatch(colours.deleted)),
  );
  byId("ends").append(...(ends.length > 1 ? ends : []).map((amount, at) => Object.assign(
    element("button", `${at < ends.length - 1 ? "First" : "All"} ${figure(amount)}`), {
      onclick: () => {
        end = amount;
        if (stepNow().spent > end) goTo(lastWithin(end));
        drawCurve();
      },
    })));
  byId("stepper").style.setProperty("--left", `${margin.l}px`);
  byId("stepper").style.setProperty("--right", `${margin.r}px`);
  byId("back").onclick = shift(-1);
  byId("forward").onclick = shift(1);
  slider.oninput = () => {
    goTo(nearest(+slider.value));
    slider.value = stepNow().spent;
  };
  onKeys(slider, {
    ArrowLeft: shift(-1), ArrowDown: shift(-1), ArrowRight: shift(1), ArrowUp: shift(1), PageDown: shift(-LEAP), PageUp: shift(LEAP),
    Home: () => goTo(first), End: () => goTo(lastWithin(end)),
  });
  chart.onclick = (event) => {
    const share = (event.clientX - chart.getBoundingClientRect().left - margin.l) / (chart.clientWidth - margin.l - margin.r);
    goTo(nearest(end * clamp(share, 0, 1)));
  };
  window.addEventListener("resize", drawCurve);
  followers.push((isOtherStep) => {
    if (stepNow().spent > end) end = endFor(stepNow().spent);
    if (isOtherStep) drawCurve();
  });
}
