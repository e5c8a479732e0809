// Plotly's traces and annotations for the network, at a scale of `pixels` to a unit.

const MOST_NUMBERED = 20, MOST_DOTS = 4000, BADGE = 9, WIDEST_SHADE = 40, LEAST_SHADE = 0.03;
const ALONG_A_BOW = Array.from({ length: 13 }, (_, at) => at / 12), sources = new Set(data.sources);
const hasWebGl = count + edges.length / 2 > MOST_DOTS && document.createElement("canvas").getContext("webgl");
const type = hasWebGl ? "scattergl" : "scatter";
const usualRadius = radii.reduce((sum, radius) => sum + radius, 0) / count;

// One scale for the shades of all steps, so that a smaller loss never looks larger.
const lossesOfSteps = data.steps.map((step) => step.losses ?? []);
const greatestLoss = greatest(lossesOfSteps.map((losses) => greatest(losses.map(([, loss]) => loss))));
const widestShade = clamp(WIDEST_SHADE * Math.sqrt(60 / greatest(lossesOfSteps.map((losses) => losses.length))), 8, WIDEST_SHADE);
const shadeOf = (loss) => widestShade * Math.sqrt(Math.max(loss / (greatestLoss || 1), LEAST_SHADE));

function describe(spot) {
  const { component, sizes, cutOff, losses } = state.parts;
  const loss = losses.has(spot) && `${figure(losses.get(spot))} ${asText(data.lost)}`;
  const more = [sources.has(spot) && data.role, cutOff.has(spot) && "cut off", loss].map((line) => (line ? `<br>${line}` : "")).join("");
  if (data.counts?.[spot] > 1) return `<b>${figure(data.counts[spot])} nodes</b><br>such as ${asText(data.names[spot])}${more}`;
  const size = sizes[component[spot]], where = size === 1 ? "alone" : `in a component of ${figure(size)} nodes`;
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
  return [traces.pop(), ...traces].filter((trace) => trace.x.length);
}

function spotTraces(seen, pixels) {
  const { isGone, hue } = state.parts, isMap = data.kind === "map";
  // Where dots would be too many to tell apart, the edges show the network until the reader zooms.
  const isCrowded = seen.length > (isMap || !hasWebGl ? MOST_DOTS : Infinity);
  const every = isCrowded ? Math.ceil(seen.length / (hasWebGl ? 10 * MOST_DOTS : MOST_DOTS)) : 1;
  const spots = seen.filter((spot, at) => !isGone[spot] && at % every === 0);
  const onMap = Math.min(Math.max(110 / Math.sqrt(seen.length), 2.5), 9);
  const widest = data.counts ? Infinity : 22;
  const natural = (spot) => (isMap ? onMap * radii[spot] : clamp(2 * radii[spot] * pixels, 2, widest));
  // A dot must not cover the least shade.
  const size = (spot) => (data.sources && !data.counts ? Math.min(natural(spot), Math.max(shadeOf(0) - 2, 2)) : natural(spot));
  const isRoomy = (spot) => data.counts && size(spot) > 56;
  const clearance = data.sources ? "<br> <br> " : "";  // lifts a disc's number over a source's square
  return [{
    type, mode: data.counts ? "markers+text" : "markers", x: spots.map((s) => x[s]), y: spots.map((s) => y[s]),
    marker: { size: spots.map(size), color: spots.map((s) => hues[hue[s]]), opacity: isCrowded && isMap ? 0 : 1, line: { width: 0 } },
    text: spots.map((s) => (isRoomy(s) ? figure(data.counts[s]) + clearance : "")), textfont: { color: "white" },
    hovertext: spots.map(describe), hoverinfo: "text",
  }];
}

// A shade whose area follows each spot's loss, and a square on each source.
function lossTraces() {
  if (!data.sources) return [[], []];
  const { losses, isGone } = state.parts, spots = [...losses.keys()];
  const at = (some) => ({ type, mode: "markers", x: some.map((s) => x[s]), y: some.map((s) => y[s]) });
  const look = data.counts ? { color: `${colours.lost}59`, line: { color: "white", width: 1.5 } } : { color: colours.lost, opacity: 0.35, line: { width: 0 } };
  const size = spots.map((spot) => shadeOf(losses.get(spot)));
  const kept = data.sources.filter((spot) => !isGone[spot]), side = clamp(90 / Math.sqrt(kept.length), 4, 12);
  return [
    [{ ...at(spots), name: "losses", hoverinfo: "skip", marker: { size, ...look } }],
    [{
      ...at(kept), hovertext: kept.map(describe), hoverinfo: "text",
      marker: { symbol: "square", size: side, color: colours.source, line: { color: "white", width: side / 12 } },
    }],
  ];
}

// A dot on each member that a layer has now, and a line along it if it is an edge or a link.
function layerTraces(layer, pixels) {
  const drawn = layer.now().map((member, at) => [member, at]).filter(([member]) => isDrawn(layer, member));
  const lines = drawn.map(([member]) => member).filter((member) => new Set(endsOf(layer, member)).size > 1);
  const shares = (member) => (layer.bows?.[member] ? ALONG_A_BOW : [0, 1]);
  const along = (axis) => lines.flatMap((member) => [...shares(member).map((share) => pointOn(layer, member, share)[axis]), null]);
  const middles = drawn.map(([member]) => middleOf(layer, member)), { colour: color, symbol } = layer;
  const ofNodes = data.kind === "layout" && !lines.length ? Math.min(2.3 * usualRadius * pixels, 24) : 0;
  const room = Math.min(network.clientWidth, network.clientHeight, 650);
  const size = Math.max(Math.min(room / 5 / Math.sqrt(drawn.length), 10), 3, ofNodes) * layer.scale;
  return [...(lines.length ? [{ type, mode: "lines", x: along(0), y: along(1), line: { color, width: 3 }, hoverinfo: "skip" }] : []), {
    type, mode: "markers", x: middles.map((m) => m[0]), y: middles.map((m) => m[1]), hoverinfo: "text",
    marker: { symbol, size, color, line: { color: "white", width: size / 10 } },
    meta: layer.table, customdata: drawn.map(([member]) => member),
    hovertext: drawn.map(([member, at]) => `<b>${asText(layer.names[member])}</b><br>${layer.status(at)}`),
  }];
}

// The ranks, each at the nearest place that covers no deletion and no other rank.
function numbers(pixels) {
  const { marked } = state.parts, labels = [];
  if (marked.length > MOST_NUMBERED || !isRanked()) return labels;
  const taken = marked.filter((item) => isDrawn(deletions, item)).map((item) => middleOf(deletions, item).map((v) => v * pixels));
  marked.forEach((item, at) => {
    if (!isDrawn(deletions, item)) return;
    const [across, up] = middleOf(deletions, item);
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
