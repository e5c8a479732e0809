// The figures of the step, and a table for each layer.

const ROWS_AT_ONCE = 500;
// A later script may add functions that change the list of figures.
const figureEditors = [];

// A row that a click, Enter or Space sets off. The arrow keys, Home and End set off another.
function rowOf(cells, action) {
  const row = element("tr", ...cells.map((cell) => element("td", cell)));
  if (!action) return row;
  const go = (pick) => () => {
    const rows = [...row.parentNode.querySelectorAll("[tabindex]")], next = pick(rows, rows.indexOf(row));
    next?.focus();
    next?.click();
  };
  onKeys(row, {
    Enter: action, " ": action, ArrowDown: go((rows, at) => rows[at + 1]), ArrowUp: go((rows, at) => rows[at - 1]),
    Home: go((rows) => rows[0]), End: go((rows) => rows.at(-1)),
  });
  return Object.assign(row, { tabIndex: 0, onclick: action });
}

function drawTable(layer) {
  const members = layer.now(), body = byId(layer.table).querySelector("tbody"), more = byId(layer.table).querySelector("button");
  const shown = Math.max(body.rows.length, ROWS_AT_ONCE);
  const extend = (end) => {
    for (let at = body.rows.length; at < Math.min(end, members.length); at++) {
      const [first, last] = layer.cells(at);
      body.append(rowOf([first, layer.names[members[at]], last], () => choose(layer, members[at])));
    }
    const rest = members.length - body.rows.length;
    Object.assign(more, { hidden: !rest, textContent: `Show ${rest > ROWS_AT_ONCE ? `${ROWS_AT_ONCE} of the` : "the"} ${figure(rest)} more` });
  };
  body.replaceChildren();
  extend(shown);
  more.onclick = () => {
    const next = body.rows.length;
    extend(next + ROWS_AT_ONCE);
    body.rows[next].focus();
  };
}

// Scrolls the table alone to the chosen row, which is not yet in view if it was chosen on the network.
function markRow(layer) {
  const box = byId(layer.table), { chosen } = state, old = box.querySelector("[aria-current]");
  const row = chosen?.layer === layer ? box.querySelector("tbody").rows[layer.now().indexOf(chosen.member)] : null;
  if (row === old) return;
  old?.removeAttribute("aria-current");
  if (!row) return;
  row.ariaCurrent = true;
  const least = row.offsetTop + row.offsetHeight - box.clientHeight;
  box.scrollTop = clamp(box.scrollTop, least, row.offsetTop - box.querySelector("thead").offsetHeight);
}

function drawFigures() {
  const { marked } = state.parts, now = stepNow(), intact = steps[0].left;
  const compared = (value, whole) => [figure(value), ...(state.isAfter && whole > 0 && value >= 0
    ? [element("small", `${(100 * value / whole).toFixed(value < whole / 10 ? 1 : 0)}%`)] : [])];
  const isKnee = data.curve?.knee && state.isAfter && state.step === opening;
  const rows = [[`${data.noun}s ${data.verb}`, [figure(state.isAfter ? marked.length : 0), ...(isKnee ? [element("small", "the knee")] : [])]]];
  if (data.hasLoss) rows.unshift([data.lost, compared(Math.max(intact - now.left, 0), intact)]);
  if (data.order) rows.push(["the last of them", [element("span", state.isAfter && marked.length ? `${data.noun} ${items.names[marked.at(-1)]}` : "none")]]);
  if (data.hasCosts) rows.push(["cost", [figure(now.spent)]]);
  rows.push([data.measure, compared(now.left, intact)]);
  // These are known of the answer, but not of an alternative or a runner-up.
  for (const [name, both] of Object.entries(!data.hasLoss && (state.step === opening || !state.isAfter) && data.largest || {})) {
    if (name !== data.measure) rows.push([name, compared(both[+state.isAfter], both[0])]);
  }
  figureEditors.forEach((edit) => edit(rows));
  byId("figures").replaceChildren(...rows.flatMap(([name, value]) => [element("dt", name), element("dd", ...value)]));
}

// A button leads to a state, and all but the knee's are pressed while that holds.
const buttons = { before: { isAfter: false }, after: { isAfter: true }, knee: { isAfter: true, step: opening } };

followers.push((isOtherStep) => {
  if (isOtherStep) {
    drawFigures();
    layers.forEach(drawTable);
  }
  layers.forEach(markRow);
  for (const button of byId("states").children) {
    const goal = buttons[button.id];
    if (button.id !== "knee") button.ariaPressed = Object.entries(goal).every(([key, value]) => state[key] === value);
    button.onclick = () => show(goal);
  }
});
