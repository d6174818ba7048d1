// The outputs that a case may ask for: joules, power, a room's measures, and shots. A table is a
// list of columns {name, values}, against the first of which the others are plotted.

function curvesOf([across, ...columns], isWanted = () => true) {
  return columns
    .filter(({ name }) => isWanted(name))
    .map(({ name, values }) => ({
      name,
      x: across.values,
      y: values,
      style: name === "work" ? "dashed" : "",
    }));
}

function table(headings, rows) {
  const line = (tag, cells) =>
    html(
      "tr",
      {},
      cells.map((cell) => html(tag, {}, cell)),
    );
  return html(
    "div",
    { class: "scroll" },
    html(
      "table",
      {},
      line("th", headings),
      rows.map((cells) => line("td", cells)),
    ),
  );
}

// While a source acts, its near field may hold many times the energy that it sends out. Returns a
// range for the waves then, and nothing otherwise.
function rangeOfWaves({ hasSources }, total, work) {
  const [last, most] = [work.at(-1), largestSize(work)];
  const quiet = work.findLastIndex((value) => Math.abs(value - last) > 0.02 * Math.abs(last)) + 1;
  const waves = Math.max(largestSize(total.slice(quiet)), Math.abs(last));
  return hasSources && quiet < 0.9 * work.length && most > 2.5 * waves && waves > 0
    ? [-0.05 * waves, 1.4 * waves]
    : undefined;
}

const NEAR_FIELD_HINT = "The plot leaves out the peak of a source's near field. ";

function showJoules(columns, names) {
  const range = rangeOfWaves(names, columns[1].values, columns[2].values);
  const node = section(
    "Energy in joules",
    "That of the fields, and the sources' work. " + (range ? NEAR_FIELD_HINT : ""),
  );
  const axis = { ...names.joules, fromZero: true, range };
  new LinePlot(node, "Energy in joules", names.time, axis, curvesOf(columns));
}

function showPowerSpectrum(parent, choice, columns, names) {
  const kinds = [
    [".cross_section", names.crossSection],
    [".steady", { ...names.power, name: "mean power of a steady drive" }],
    ["", { name: "energy per unit of frequency" }],
  ].filter(([ending]) => columns.some(({ name }) => name.endsWith(ending)));
  const draw = () => {
    const [ending, axis] = kinds[kind.chosen];
    plot.yAxis = { ...axis, fromZero: true };
    plot.setCurves(curvesOf(columns, (name) => name.replace(/^[^.]*/, "") === ending));
  };
  const kind = menu(
    "By frequency",
    kinds.map(([, axis]) => axis.name),
    draw,
  );
  fill(choice, {}, [kind.node]);
  const plot = new LinePlot(parent, "Power by frequency", names.frequency, {}, []);
  draw();
}

function showPower({ power, powerSpectrum }, names) {
  const [pair, choice] = [html("div", { class: "pair" }), controls()];
  section("Power", "Through each surface of output.power. " + LINE_HINT, choice, pair);
  const isSum = (name) => name.endsWith(".energy");
  const rates = curvesOf(power, (name) => !isSum(name) && name !== "work");
  const sums = curvesOf(power, (name) => isSum(name) || name === "work");
  new LinePlot(pair, "Power", names.time, { ...names.power, fromZero: true }, rates);
  const range = rangeOfWaves(names, power.at(-1).values, power.at(-1).values);
  new LinePlot(pair, "Energy passed", names.time, { ...names.joules, fromZero: true, range }, sums);
  if (powerSpectrum?.[0].values.length > 1) showPowerSpectrum(pair, choice, powerSpectrum, names);
}

function showRoom(room, impulse, names) {
  const measures = { t30: "T30 (s)", t20: "T20 (s)", edt: "EDT (s)", c50: "C50 (dB)", c80: "C80 (dB)" };
  const holder = html("div");
  const draw = () => {
    const [name, own] = Object.entries(room.receivers)[receiver.chosen];
    const rows = Object.entries(measures).map(([key, title]) => [
      title,
      ...own[key].map((value) => number(value, 3)),
    ]);
    holder.replaceChildren(table(["octave (Hz)", ...room.frequencies.map((f) => number(f))], rows));
    plot?.setCurves(curvesOf(impulse, (column) => column === name));
  };
  const receiver = menu("Receiver", Object.keys(room.receivers), draw);
  const node = section(
    "Room",
    `From the impulse response between ${interval(...room.band).replace("to", "and")} Hz. ` +
      "A dash stands where the run is too short to tell.",
    controls(receiver.node),
    holder,
  );
  const axis = { name: "impulse response" };
  const plot = impulse && new LinePlot(node, "Impulse response", names.time, axis, []);
  draw();
}

function showShots({ shots, shot_count: total }) {
  const rows = shots.map(({ folder, at, status, energy, seconds }) => [
    html("a", { href: `./${encodeURIComponent(folder)}/report.html` }, folder),
    `(${at.map((x) => number(x, 7)).join(", ")})`,
    status,
    number(energy?.balance_error, 2),
    duration(seconds?.total),
  ]);
  section(
    "Shots",
    `${count(shots.length)} of ${count(total)}. Each has a report of its own.`,
    table(["folder", "first source", "status", "balance error", "time"], rows),
  );
}
