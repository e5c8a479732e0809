// A defence. Step 1 is the worst attack with none, and each later step has more measures.

layers.unshift({
  ...data.defence, table: "measures", symbol: "diamond", scale: 0.9,
  now: () => steps[state.step].measures, status: () => data.defence.word, cells: (at) => [figure(at + 1), ""],
});
deletions.title = `${data.noun}s of the worst attack`;

figureEditors.push((rows) => {
  const now = steps[state.step], proof = element("small", now.isOptimal ? "proven" : "best found");
  rows.unshift([data.curve.spent, [figure(now.spent)]]);
  rows.push([`saved by the defence${BY_VALUE && `,${BY_VALUE}`}`, [figure(now.left - steps[1].left), proof]]);
});

Object.assign(buttons, { before: { step: 1 }, after: { step: opening } });
byId("before").textContent = "No defence";
byId("after").textContent = "Defended";
