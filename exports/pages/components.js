// What a step makes of the network: its components, their hues, and what is lost.

const MOST_COMPARED = 150;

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
    const [one, other] = endsOf(deletions, item), edge = one * count + other;
    if (data.noun !== "node") {
      // An edge stands while one of its links does.
      failed.set(edge, (failed.get(edge) ?? 0) + 1);
      if (failed.get(edge) >= (items.links?.[item] ?? 1)) cuts.add(edge);
    } else if (one >= 0 && !(data.counts?.[one] > 1)) isGone[one] = 1;
  }
  const isCut = (one, other) => isGone[one] || isGone[other] || (cuts.size && cuts.has(one * count + other));
  const now = pictureNow(), cutOff = new Set(now.cutOff), losses = new Map(now.losses);
  const component = now.components ?? componentsOf(isGone, isCut);
  const sizes = [], hueOf = huesOf(component);
  component.forEach((number, spot) => { sizes[number] = (sizes[number] ?? 0) + (data.counts?.[spot] ?? 1); });
  const ofComponent = (c) => (c < 0 || sizes[c] === 1 ? hues.length - 1 : hueOf(c));
  const hue = Array.from(component, now.losses ? (_, spot) => +cutOff.has(spot) : ofComponent);
  return { marked, isGone, isCut, component, sizes, hue, cutOff, losses };
}
