// The page of a comparison.

function runRow(run, index) {
  const { penalty = {}, time_step: step = {} } = run;
  const [state, tone] = run.status === "finished" ? stability(run) : outcome(run);
  const steps =
    (run.steps_taken < step.steps ? `${count(run.steps_taken)} of ` : "") + count(step.steps);
  const cells = [
    interval(penalty.min, penalty.max),
    number(step.used),
    steps,
    duration(run.seconds?.stepping),
  ];
  const results = [
    run.energy?.balance_error,
    run.error?.l2_relative,
    run.difference,
    run.trace_error,
  ].map((value) => number(value, 2));
  return html(
    "tr",
    {},
    html("td", {}, html("a", { href: `run-${index}/report.html` }, run.name)),
    cells.map((text) => html("td", {}, text)),
    html("td", { class: tone }, state),
    results.map((text) => html("td", {}, text)),
  );
}

function showRunTable(runs) {
  const titles = [
    "Run",
    "η",
    "Δt",
    "Steps",
    "Stepping",
    "Stability",
    "Balance",
    "L2 error",
    "Difference",
    "Trace error",
  ];
  section(
    "Runs",
    "Error and difference are relative, at the end. The difference is from the first run, and the trace error from the run of a higher degree. Each name leads to that run's own report.",
    html(
      "div",
      { class: "scroll" },
      html(
        "table",
        {},
        html(
          "tr",
          {},
          titles.map((title) => html("th", {}, title)),
        ),
        runs.map(runRow),
      ),
    ),
  );
}

// The edges halfway between some ascending values.
function cellEdges(values, log) {
  const warped = values.map(log ? Math.log : (value) => value);
  const inner = warped.slice(1).map((value, i) => (value + warped[i]) / 2);
  const edges = [2 * warped[0] - inner[0], ...inner, 2 * warped.at(-1) - inner.at(-1)];
  return log ? edges.map(Math.exp) : edges;
}

function showSweep({ penalty_scales: scales, steps, stable, limits, estimate }, names) {
  const node = section(
    "Stability map",
    "Which steps are stable at which multiples of the estimated penalty. " +
      "With too small a penalty no step is, and a larger one needs a shorter step.",
  );
  const plot = new Plot(node, "Stability map");
  const [across, up] = [cellEdges(scales, true), cellEdges(steps, false)];
  plot.addKey("stable", "var(--good)", "area");
  plot.addKey("unstable", "var(--bad)", "area");
  plot.addKey("true limit", "var(--good)");
  plot.legend.append(html("span", {}, "● estimate"));
  plot.describe = (scale, step) => {
    const [s, i] = [nearest(scales.map(Math.log), Math.log(scale)), nearest(steps, step)];
    return [
      `penalty × ${number(scales[s])}, Δt ${number(steps[i])}`,
      stable[s][i] ? "stable" : "unstable",
      limits[s] ? `true limit ${number(limits[s])}` : "no step is stable",
    ];
  };
  plot.keepDrawn(() => {
    const layer = plot.begin(
      {
        name: "multiple of the estimated penalty",
        log: true,
        range: extent(across),
        marks: scales,
      },
      { ...names.step, range: extent(up) },
      { height: 440 },
    );
    stable.forEach((column, s) =>
      column.forEach((isStable, i) =>
        layer.append(
          plot.rectangle(across.slice(s, s + 2), up.slice(i, i + 2), {
            class: isStable ? "stable" : "unstable",
          }),
        ),
      ),
    );
    const [cx, cy] = [plot.x.pixel(estimate.penalty_scale), plot.y.pixel(estimate.step)];
    layer.append(
      plot.curve(scales, limits, "var(--good)"),
      svg("circle", { class: "marker", cx, cy, r: 7 }),
      svg("text", { class: "label", x: cx, y: cy + 24, "text-anchor": "middle" }, "estimate"),
    );
  });
}

// A run that blew up does not set the scale.
function asRun(run, curve) {
  return { ...curve, name: run.name, colour: run.colour, runsAway: run.unstable, style: run.style };
}

function showComparedEnergy(runs, names) {
  const pair = html("div", { class: "pair" });
  section(
    "Energy",
    names.energyCaption +
      "Its kinetic part gives an instability away. Beside it is the worst balance error so far. " +
      LINE_HINT,
    pair,
  );
  new LinePlot(
    pair,
    "Kinetic energy",
    names.time,
    { ...names.energy, name: "kinetic energy", fromZero: true },
    runs.map((run) => asRun(run, { x: run.energy.t, y: run.energy.kinetic })),
  );
  new LinePlot(
    pair,
    "Energy balance",
    names.time,
    { name: "balance error / largest E", log: true },
    runs.map((run) => asRun(run, worstImbalance(run.energy))),
  );
}

function worstImbalance(energy) {
  const largest = largestSize(energy.total) || 1;
  let worst = 1e-17;
  return {
    x: energy.t,
    y: energy.imbalance.map((value) => (worst = Math.max(worst, Math.abs(value) / largest))),
  };
}

function showComparedTraces(runs, names) {
  const first = runs[0].traces;
  const curves = () =>
    runs.flatMap((run) => {
      const r = run.traces.receivers.findIndex(
        ({ name }) => name === first.receivers[receiver.chosen].name,
      );
      return r < 0 || run.traces.components !== first.components
        ? []
        : [asRun(run, { x: run.traces.t, y: traceOf(run.traces, r, component.chosen) })];
    });
  const show = () => plot.setCurves(curves());
  const receiver = menu(
    "Receiver",
    first.receivers.map(({ name }) => name),
    show,
  );
  const component = menu("Component", componentNames(first.components), show);
  receiver.chosen = first.receivers.length >> 1;
  component.chosen = strongestComponent(first, [receiver.chosen]);
  const node = section(
    "Traces",
    tracesCaption(first) + LINE_HINT,
    controls(receiver.node, component.node),
  );
  const plot = new LinePlot(node, "Traces", names.time, names.field, curves());
}

function showComparison(data) {
  const { runs, sweep } = data.summary;
  const names = quantities(runs[0] ?? {}, data.runs[0]?.case?.text);
  const having = (verdict) => runs.filter((run) => run.stability === verdict).length;
  const worst = ["unstable", "unproven"].find(having);
  heading(
    `${names.title}: a comparison`,
    worst ? `${having(worst)} of ${runs.length} ${worst}` : "all stable",
    worst ? "warning" : "good",
  );
  showRunTable(runs);
  for (const run of runs) {
    notices(`${run.name}, unstable`, "bad", [run.instability?.message]);
    notices(
      `${run.name}, warning`,
      "warning",
      run.warnings?.filter((text) => run === runs[0] || !runs[0].warnings?.includes(text)),
    );
  }
  notices("Left out", "warning", [
    ...data.notes,
    data.runs.length < runs.length && `the plots show the first ${data.runs.length} runs`,
  ]);
  if (sweep) showSweep(sweep, names);
  const plotted = data.runs.map((files, i) => {
    const blewUp = runs[i].stable === false;
    const style = blewUp ? "dashed" : i === 0 ? "broad" : "";
    return { ...files, name: runs[i].name, colour: seriesColour(i), unstable: blewUp, style };
  });
  const withTraces = plotted.filter((run) => run.traces?.receivers.length > 0);
  const withEnergy = plotted.filter((run) => run.energy);
  if (withTraces.length) showComparedTraces(withTraces, names);
  if (withEnergy.length) showComparedEnergy(withEnergy, names);
  showDetails(data);
}
