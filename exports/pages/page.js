// The data of page.py, what the reader has chosen, and what the other scripts share.
"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { x, y, radii, edges, items, colours } = data;
const count = x.length, hues = [...colours.components, colours.alone];
const INK = "#1d2733", GRID = "#e2e6ea", FONT = { family: "system-ui, sans-serif", size: 12, color: INK };
// The words to put after a figure that is derived from the measure.
const BY_VALUE = data.measure.endsWith(" by value") ? " by value" : "";

// An order has a step for every removal. `data.steps` then has the components or losses of some.
const steps = data.order?.left.map((left, deleted) => ({ deleted, left, spent: data.order.spent?.[deleted] ?? deleted })) ?? data.steps;
const opening = data.order ? data.steps[data.opening].deleted : data.opening;

// `view` is null while all is in view. `chosen` is null, or a layer and one of its members.
const state = { step: opening, isAfter: true, view: null, chosen: null, parts: null };
// Each is called after a change of the state, and told whether the step is another.
const followers = [];

const figure = (value) => value?.toLocaleString("en", Math.abs(value) < 1
  ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: Math.abs(value) < 1000 ? 3 : 0 }) ?? "";
// Plotly reads tags in any text.
const asText = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const greatest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

const stepNow = () => steps[state.isAfter ? state.step : 0];
const pictureNow = () => (data.order ? data.steps.findLast((step) => step.deleted <= stepNow().deleted) : stepNow());
const isRanked = () => Boolean(data.order || steps[state.step].effects);

function deletedAt(step) {
  const { deleted } = steps[step];
  return Array.isArray(deleted) ? deleted : Array.from({ length: deleted }, (_, item) => item);
}

// A layer is a kind of mark on the network, with a table: the deletions, or the measures of a defence.
// Its members are numbers, and each has a name and two spots, which for a node are the same.
const deletions = {
  ...items, table: "list", title: `${data.verb} ${data.noun}s`, colour: colours.deleted, symbol: "circle", scale: 1,
  now: () => state.parts.marked,
  status: (at) => (state.isAfter ? data.verb : `to be ${data.verb}`) + (isRanked() ? `, ${data.order ? "step" : "rank"} ${figure(at + 1)}` : ""),
  cells: (at) => [isRanked() ? figure(at + 1) : "", figure(data.order ? steps[at + 1].left : steps[state.step].effects?.[at])],
};
const layers = [deletions];

const endsOf = (layer, member) => layer.spots.slice(2 * member, 2 * member + 2);
const isDrawn = (layer, member) => endsOf(layer, member).every((spot) => spot >= 0 && x[spot] !== null);
const middleOf = (layer, member) => pointOn(layer, member, 0.5);

// The point at this share of a member's way. A link that has parallels bows out.
function pointOn(layer, member, along) {
  const [one, other] = endsOf(layer, member), across = x[other] - x[one], up = y[other] - y[one];
  const out = (layer.bows?.[member] ?? 0) * 4 * along * (1 - along);
  return [x[one] + across * along - up * out, y[one] + up * along + across * out];
}

function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

// Runs the action that is named after the key. Any other key, and any shortcut, stays the browser's.
function onKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
}

function show(change) {
  const isOtherStep = !state.parts || ["step", "isAfter"].some((key) => key in change && change[key] !== state[key]);
  Object.assign(state, change);
  if (isOtherStep) state.parts = partsNow();
  if (state.chosen && !state.chosen.layer.now().includes(state.chosen.member)) state.chosen = null;
  followers.forEach((follow) => follow(isOtherStep));
}

function start() {
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && state.chosen) show({ chosen: null });
  });
  show({});
}
