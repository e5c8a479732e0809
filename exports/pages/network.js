// The view of the network: its zoom, and the ring and label on what the reader has chosen.

const network = byId("network"), RIM = 24, TOOLS = 28, RING = 13, ZOOM = 1.6, PAN = 80;
// The least and the greatest place along each axis, with the spots' own sizes unless they are a map's.
const [[west, east], [south, north]] = [x, y].map((axis) => [-1, 1].map(
  (way) => way * greatest(axis.map((place, spot) => way * place + (data.kind === "map" ? 0 : radii[spot])))));

function viewOfAll() {
  const span = Math.max((east - west) / (network.clientWidth - 2 * RIM), (north - south) / (network.clientHeight - 2 * RIM - TOOLS)) || 1;
  return { x: (west + east) / 2, y: (south + north) / 2 + span * TOOLS / 2, pixels: 1 / span };
}

const viewNow = () => state.view ?? viewOfAll();
const placeOf = (chosen) => (chosen && isDrawn(chosen.layer, chosen.member) ? middleOf(chosen.layer, chosen.member) : null);

// Marks a member. If the reader has zoomed, the view moves there at the same zoom.
function choose(layer, member, change = {}) {
  const chosen = { layer, member }, place = placeOf(chosen);
  show({ ...change, chosen, view: state.view && place ? { ...state.view, x: place[0], y: place[1] } : state.view });
}

// Towards what is chosen, if that is in view.
function zoom(factor) {
  const view = viewNow(), place = placeOf(state.chosen), pixels = view.pixels * factor;
  const [across, up] = factor > 1 && place && isWithin(view, ...place, 0.5) ? place : [view.x, view.y];
  show({ view: pixels > viewOfAll().pixels * 1.001 ? { x: across, y: up, pixels } : null });
}

function pan(right, up) {
  const view = viewNow();
  show({ view: { ...view, x: view.x + right * PAN / view.pixels, y: view.y + up * PAN / view.pixels } });
}

// Whether a place is at most this share of the view's width and height from its middle.
function isWithin(view, across, up, share, width = network.clientWidth, height = network.clientHeight) {
  return Math.abs(across - view.x) * view.pixels < share * width && Math.abs(up - view.y) * view.pixels < share * height;
}

// The label leans towards the middle of the view, so that it is not cut off at the rim.
function markOfChosen(view) {
  const place = placeOf(state.chosen);
  if (!place) return { shapes: [], labels: [] };
  const { layer, member } = state.chosen, [across, up] = place, name = [...layer.names[member]];
  const longest = Math.floor(network.clientWidth / 15), side = Math.round(3 * (across - view.x) * view.pixels / network.clientWidth);
  const isHigh = (up - view.y) * view.pixels > network.clientHeight / 2 - 130;
  const ring = (color, width) => ({
    type: "circle", xsizemode: "pixel", ysizemode: "pixel", xanchor: across, yanchor: up,
    x0: -RING, x1: RING, y0: -RING, y1: RING, line: { color, width },
  });
  const label = {
    name: "chosen", x: across, y: up, ax: 0, ay: isHigh ? 36 : -36, standoff: RING, arrowhead: 0, arrowwidth: 1.5, arrowcolor: INK,
    xanchor: side < 0 ? "left" : side > 0 ? "right" : "center", yanchor: isHigh ? "top" : "bottom",
    text: `<b>${asText(name.slice(0, longest).join(""))}${name.length > longest ? "…" : ""}</b><br>${layer.status(layer.now().indexOf(member))}`,
    font: { color: "white" }, bgcolor: INK, borderpad: 4,
  };
  return { shapes: [ring("white", 6), ring(INK, 2.5)], labels: [label] };
}

// What the picture cannot show.
function remarks() {
  const { chosen } = state, picture = pictureNow(), said = [], name = chosen?.layer.names[chosen.member];
  if (chosen && !placeOf(chosen)) said.push(`${name} is not drawn: ${data.counts ? "the discs show only a part of the network" : "it has no coordinates"}.`);
  else if (chosen && data.noun === "node" && data.counts?.[endsOf(chosen.layer, chosen.member)[0]] > 1) said.push(`${name} lies within the marked disc.`);
  if (data.order && (picture.components || picture.losses) && picture.deleted !== stepNow().deleted) {
    said.push(`The ${picture.losses ? "shades and colours" : "colours"} are those of step ${figure(picture.deleted)}.`);
  }
  const { marked } = state.parts, drawn = marked.filter((item) => isDrawn(deletions, item)).length;
  if (drawn < marked.length && !said.length) said.push(`${figure(drawn)} of the ${figure(marked.length)} deletions are drawn.`);
  if (!isRanked()) said.push("These deletions are in no order, as ranking them would have taken too long.");
  return said.join(" ");
}

function tracesIn(view, width, height) {
  const isSeen = (spot) => x[spot] !== null && isWithin(view, x[spot], y[spot], 0.7, width, height), { pixels } = view;
  const seen = [...x.keys()].filter((spot) => data.counts || isSeen(spot));
  const body = [...edgeTraces(isSeen, pixels), ...spotTraces(seen, pixels)], [shades, squares] = lossTraces();
  // A disc would hide a shade that lay under it.
  return [...(data.counts ? [...body, ...shades] : [...shades, ...body]), ...squares, ...layers.flatMap((layer) => layerTraces(layer, pixels))];
}

let drawnFor = [];
function drawNetwork() {
  const view = viewNow(), { pixels } = view, [width, height] = [network.clientWidth, network.clientHeight];
  const { shapes, labels } = markOfChosen(view), annotations = [...numbers(pixels), ...labels];
  const now = [state.parts, state.view, width, height], isSame = now.every((part, at) => part === drawnFor[at]);
  drawnFor = now;
  // To move the mark alone, Plotly need not draw the traces again.
  if (isSame) return Plotly.relayout(network, { shapes, annotations });
  const axis = (middle, length) => ({ visible: false, range: [-1, 1].map((way) => middle + way * length / 2 / pixels) });
  const layout = {
    width, height, xaxis: axis(view.x, width), yaxis: axis(view.y, height), margin: { l: 0, r: 0, t: 0, b: 0 }, font: FONT,
    showlegend: false, dragmode: "pan", hovermode: "closest", shapes, annotations,
    hoverlabel: { bgcolor: "white", bordercolor: "#667180", font: FONT },
  };
  if (network.data) Plotly.Fx.unhover(network);  // or its text would outlive the step
  return Plotly.react(network, tracesIn(view, width, height), layout, { scrollZoom: true, doubleClick: false, displayModeBar: false });
}

function listenToNetwork() {
  network.on("plotly_relayout", (change) => {
    if ("shapes" in change) return;
    const [across, up] = [network.layout.xaxis.range, network.layout.yaxis.range];
    const pixels = network.clientWidth / (across[1] - across[0]);
    show({ view: { x: (across[0] + across[1]) / 2, y: (up[0] + up[1]) / 2, pixels } });
  });
  network.on("plotly_doubleclick", () => show({ view: null }));
  network.on("plotly_click", ({ points: [point] }) => {
    const layer = layers.find(({ table }) => table === point.data.meta);
    if (layer) show({ chosen: { layer, member: point.customdata } });
  });
  new ResizeObserver(() => {
    if (network.clientWidth !== network.layout.width || network.clientHeight !== network.layout.height) show({});
  }).observe(network);
}

// A large network takes longer to draw than a slider to move, so only the latest state is drawn.
let frame = 0;
followers.push(() => {
  byId("remark").textContent = remarks();
  network.ariaBusy = true;
  cancelAnimationFrame(frame);
  const own = frame = requestAnimationFrame(async () => {
    const isFirst = !network.data;
    await drawNetwork();
    if (isFirst) listenToNetwork();
    if (own === frame) network.ariaBusy = false;
  });
});

byId("zoom-in").onclick = () => zoom(ZOOM);
byId("zoom-out").onclick = () => zoom(1 / ZOOM);
byId("see-all").onclick = () => show({ view: null });
byId("save").onclick = () => Plotly.downloadImage(network, { format: "png", filename: "network", scale: 2, width: null, height: null });
onKeys(network, {
  "+": () => zoom(ZOOM), "=": () => zoom(ZOOM), "-": () => zoom(1 / ZOOM), Home: () => show({ view: null }),
  ArrowLeft: () => pan(-1, 0), ArrowRight: () => pan(1, 0), ArrowUp: () => pan(0, 1), ArrowDown: () => pan(0, -1),
});
