// What the marks on the network mean.

function swatch(color, shape = "", size = null) {
  const made = Object.assign(element("i"), { className: shape });
  Object.assign(made.style, { color }, size && { width: `${size}px`, height: `${size}px` });
  return made;
}

const entry = (text, ...swatches) => element("li", ...swatches, text);

function legendEntries() {
  const several = colours.components.slice(0, 3).map((colour) => swatch(colour));
  const shapeOf = (layer) => (layer.symbol === "circle" ? (data.noun === "node" ? "" : "line") : layer.symbol);
  const marks = layers.toReversed().map((layer) => entry(layer.title, swatch(layer.colour, shapeOf(layer))));
  const when = data.curve ? ` at ${figure(steps[opening].spent)} on the curve` : "";
  const discs = `a disc is one of the largest components${when}, with its number of nodes${data.hasValues ? "; its area is by value" : ""}`;
  const sizes = data.counts ? [entry(discs)]
    : data.hasValues && !data.sources ? [entry("a larger dot has more value", swatch(colours.alone, "", 5), swatch(colours.alone))] : [];
  if (!data.sources) return [...marks, entry("a colour is a component", ...several), entry("a lone node", swatch(colours.alone)), ...sizes];
  const hasCutOff = data.steps.some((step) => step.cutOff?.length);
  const shade = (loss, more) => entry(`${figure(loss)}${more} ${data.lost}`, swatch(colours.lost, "shade", shadeOf(loss)));
  return [
    ...marks,
    data.sources.length && entry(`${data.role}s`, swatch(colours.source, "square")),
    entry(hasCutOff ? "not cut off" : "nodes", swatch(hues[0])),
    hasCutOff && entry("cut off", swatch(colours.lost)),
    greatestLoss && shade(greatestLoss, ""),
    greatestLoss && shade(+(greatestLoss * LEAST_SHADE).toPrecision(2), " or less"),
    ...sizes,
  ].filter(Boolean);
}

followers.push(() => {
  if (!byId("legend").children.length) byId("legend").append(...legendEntries());
});
