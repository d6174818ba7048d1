// The page of one run or estimate.

function stability(summary) {
  return {
    stable: ["stable", "good"],
    unproven: ["stability unproven", "warning"],
    unstable: ["unstable", "bad"],
  }[summary.stability];
}

function outcome(summary) {
  const [verdict, tone] = stability(summary);
  if (tone === "bad") return [summary.status ? verdict : `estimate, ${verdict}`, tone];
  return (
    {
      finished: [`finished, ${verdict}`, tone],
      stopped: [
        summary.shots
          ? `stopped at shot ${summary.shots.length}`
          : `stopped at step ${count(summary.steps_taken)}`,
        "warning",
      ],
      running: ["still running, or killed", "warning"],
    }[summary.status] ?? [tone === "good" ? "estimate" : `estimate, ${verdict}`, tone]
  );
}

function tile(name, value, note) {
  return html(
    "div",
    { class: "tile" },
    html("span", {}, name),
    html("strong", {}, value),
    html("span", {}, note),
  );
}

function standing(choice) {
  return choice.method + (choice.guaranteed === false ? ", not guaranteed" : "");
}

function showTiles(summary) {
  const { penalty, time_step: step, energy, error, seconds, resolution } = summary;
  const ran = energy && summary.status !== "running";
  const limit = step?.local?.used
    ? `the coarsest of ${step.local.cells_by_level.length} levels`
    : step?.exact
      ? `true limit ${number(step.exact, 3)}`
      : `bound ${number(Math.max(step?.bound, step?.proven ?? 0), 3)}`;
  addToPage(
    html(
      "div",
      { class: "tiles" },
      tile(
        "Unknowns",
        count(summary.dofs),
        `${count(summary.cells)} cells, degree ${interval(summary.lowest_degree ?? summary.degree, summary.degree)}`,
      ),
      penalty && tile("Penalty η", interval(penalty.min, penalty.max), standing(penalty)),
      step && tile("Time step Δt", number(step.used), `${standing(step)}; ${limit}`),
      resolution?.points_per_wavelength &&
        tile(
          "Points per wavelength",
          number(resolution.points_per_wavelength, 3),
          `at frequency ${number(resolution.highest_frequency, 3)}`,
        ),
      summary.accuracy &&
        tile(
          "Predicted trace error",
          `${number(100 * summary.accuracy.predicted, 2)}%`,
          summary.accuracy.asked
            ? `${number(100 * summary.accuracy.asked, 3)}% was asked for`
            : "not a bound",
        ),
      ran && tile("Energy balance error", number(energy.balance_error, 2), "of the largest energy"),
      error &&
        tile("L2 error", number(error.l2_relative, 3), `relative; absolute ${number(error.l2, 3)}`),
      ran &&
        seconds &&
        tile(
          "Run time",
          duration(seconds.total),
          `${count(summary.steps_taken)} steps, ${number(summary.dof_updates_per_second / 1e6, 3)}M unknowns/s`,
        ),
    ),
  );
}

function showEnergy(energy, summary, names) {
  const pair = html("div", { class: "pair" });
  const unstable = summary.stable === false;
  const range = unstable ? undefined : rangeOfWaves(names, energy.total, energy.work);
  section(
    "Energy",
    names.energyCaption +
      (range ? NEAR_FIELD_HINT : "") +
      (unstable ? "An unstable run conserves the total too, while its parts run apart. " : "") +
      "The balance E − E₀ − work + dissipated should stay at round-off. " +
      LINE_HINT,
    pair,
  );
  const keys = ["total", "kinetic", "potential", "work", "dissipated"].filter(
    (key, index) => index < 3 || largestSize(energy[key]) > 0,
  );
  const styles = { total: "broad", work: "dashed", dissipated: "dashed" };
  const curves = keys.map((key) => ({
    name: key,
    x: energy.t,
    y: energy[key],
    style: styles[key],
  }));
  const largest = largestSize(energy.total) || 1;
  const balance = {
    name: "E − E₀ − work + dissipated",
    x: energy.t,
    y: energy.imbalance.map((e) => (e ?? NaN) / largest),
  };
  new LinePlot(pair, "Energy", names.time, { ...names.energy, fromZero: true, range }, curves);
  new LinePlot(
    pair,
    "Energy balance",
    names.time,
    { name: "balance / largest E", fromZero: true },
    [balance],
  );
}

function histogram(parent, { min, max, counts }, axis, colour, marker) {
  const plot = new Plot(parent, `Cells by ${axis.name}`);
  const [low, high] = counts.length > 1 ? [min, max] : [min / 1.01, max * 1.01];
  const edge = (bin) => low * (high / low) ** (bin / counts.length);
  const ends = counts.length > 1 ? [low, high] : [low / 1.2, high * 1.2];
  const range = padded(extent(ends, marker ? [marker.value] : []), 0.04, true);
  // A few small cells are what limits the step, so they must show beside millions.
  const top = Math.max(...counts);
  const log = top > 100 * Math.min(...counts.filter(Boolean));
  const cells = { name: "cells", log, whole: true, range: log ? [0.5, 2 * top] : [0, 1.08 * top] };
  plot.addKey(axis.name, colour, "area");
  if (marker) plot.addKey(marker.name, "var(--text)", "dashed");
  plot.describe = (x) => {
    const bin = Math.floor((Math.log(x / low) / Math.log(high / low)) * counts.length);
    return bin in counts ? [interval(edge(bin), edge(bin + 1)), `${count(counts[bin])} cells`] : [];
  };
  plot.keepDrawn(() => {
    const layer = plot.begin({ ...axis, log: true, range }, cells, { height: 260 });
    counts.forEach(
      (n, bin) =>
        n > 0 &&
        layer.append(
          plot.rectangle([edge(bin), edge(bin + 1)], [cells.range[0], n], {
            style: `fill: ${colour}; opacity: 0.7`,
          }),
        ),
    );
    if (marker)
      layer.append(plot.curve([marker.value, marker.value], cells.range, "var(--text)", "dashed"));
  });
}

function showHistograms({ eta, dt }, summary, names) {
  const pair = html("div", { class: "pair" });
  const limit = summary.time_step?.limited_by;
  const place =
    limit &&
    ` The step is limited at (${limit.at.map((x) => number(x, 7)).join(", ")}), by cell ${limit.cell}` +
      (limit.region ? ` of ${limit.region}.` : ".");
  section(
    "Penalty and local step",
    "Each cell's η, and the step that its own bound allows." + (place ?? ""),
    pair,
  );
  const used = summary.time_step?.used;
  if (eta) histogram(pair, eta, { name: "penalty η" }, seriesColour(0));
  if (dt)
    histogram(
      pair,
      dt,
      { ...names.step, name: "local Δt" },
      seriesColour(2),
      used && { name: "Δt used", value: used },
    );
}

function summaryRows(value, path = []) {
  if (
    value &&
    typeof value === "object" &&
    !(Array.isArray(value) && value.length && value.every((item) => typeof (item ?? 0) === "number"))
  ) {
    return Object.entries(value).flatMap(([key, item]) => summaryRows(item, [...path, key]));
  }
  const text = (item) =>
    typeof item !== "number"
      ? String(item)
      : Number.isSafeInteger(item)
        ? count(item)
        : number(item, 7);
  return [
    html(
      "tr",
      {},
      html("th", {}, path.join(".")),
      html("td", {}, [value].flat().map(text).join("; ")),
    ),
  ];
}

function showDetails(data) {
  section(
    "Details",
    "",
    html(
      "details",
      {},
      html("summary", {}, "summary.json"),
      html("table", {}, summaryRows({ ...data.summary, shots: [] })),
    ),
    data.case &&
      html(
        "details",
        {},
        html("summary", {}, "case.yaml"),
        html("pre", {}, data.case.text + (data.case.cut ? "\n…" : "")),
      ),
  );
}

function showRun(data) {
  const { summary, energy, traces, field, histograms } = data;
  const names = quantities(summary, data.case?.text);
  heading(names.title, ...outcome(summary));
  showTiles(summary);
  notices("Unstable", "bad", [summary.instability?.message]);
  notices("Failed", "bad", [summary.failure?.message]);
  notices("Warning", "warning", summary.warnings);
  notices("Suggestion", "good", summary.suggestions);
  notices("Left out", "warning", data.notes);
  if (field) showField(data, names);
  if (traces?.t.length > 1 && traces.receivers.length > 0) {
    showTraces(traces, names);
    showGather(traces, names);
  }
  if (summary.shots) showShots(summary);
  if (summary.room) showRoom(summary.room, data.impulse, names);
  if (data.power?.[0].values.length > 1) showPower(data, names);
  if (data.joules?.[0].values.length > 1) showJoules(data.joules, names);
  if (energy?.t.length > 0) showEnergy(energy, summary, names);
  if (histograms) showHistograms(histograms, summary, names);
  showDetails(data);
}
