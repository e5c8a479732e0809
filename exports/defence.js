
// A defence. Step 1 is the worst attack with none, and each later step has more measures.
const { defence } = data, measuresNow = () => steps[state.step].measures;
const endsOfMeasure = (measure) => defence.spots.slice(2 * measure, 2 * measure + 2);
const isOnMap = (measure) => endsOfMeasure(measure).every((spot) => spot >= 0 && x[spot] !== null);
const centreOf = (measure, axis) => endsOfMeasure(measure).reduce((sum, spot) => sum + axis[spot] / 2, 0);

overlays.push((pixels) => {
  const drawn = measuresNow().filter(isOnMap), { colour: color } = defence;
  const along = (axis) => drawn.flatMap((measure) => [...endsOfMeasure(measure).map((spot) => axis[spot]), null]);
  const ofNodes = data.kind === "layout" && data.noun === "node" ? Math.min(1.8 * usualRadius * pixels, 18) : 0;
  const size = Math.max(Math.min(110 / Math.sqrt(drawn.length), 11), 4, ofNodes);
  return [{ type, mode: "lines", x: along(x), y: along(y), line: { color, width: 3 }, hoverinfo: "skip" }, {
    type, mode: "markers", x: drawn.map((m) => centreOf(m, x)), y: drawn.map((m) => centreOf(m, y)), hoverinfo: "text",
    marker: { symbol: "diamond", size, color, line: { color: "white", width: size / 10 } },
    hovertext: drawn.map((measure) => `<b>${asText(defence.names[measure])}</b><br>${defence.word}`),
  }];
});

followers.push(() => {
  const now = steps[state.step], saved = now.left - steps[1].left;
  byId("figures").prepend(element("dt", defence.budget), element("dd", figure(now.spent)));
  byId("figures").append(
    element("dt", "saved by the defence"), element("dd", figure(saved), element("small", now.isOptimal ? "proven" : "best found")));
  document.querySelector("#measures tbody").replaceChildren(...measuresNow().slice(0, MOST_ROWS).map((measure, at) => {
    const row = element("tr", ...[figure(at + 1), defence.names[measure], ""].map((cell) => element("td", cell)));
    const goThere = () => {
      if (!isOnMap(measure)) return;
      state.view = { x: centreOf(measure, x), y: centreOf(measure, y), pixels: viewOfAll().pixels * Math.max(Math.sqrt(count) / 25, 1.5) };
      drawNetwork();
    };
    return Object.assign(row, { tabIndex: 0, onclick: goThere, onkeydown: (event) => event.key === "Enter" && goThere() });
  }));
  slider.value = state.step;
  byId("before").ariaPressed = state.step === 1;
  byId("after").ariaPressed = state.step === data.opening;
});

Object.assign(byId("before"), { textContent: "No defence", onclick: () => show({ step: 1 }) });
Object.assign(byId("after"), { textContent: "Defended", onclick: () => show({ step: data.opening }) });
document.querySelector("#list th:nth-child(2)").textContent = `${data.noun}s of the worst attack`;
show({});
