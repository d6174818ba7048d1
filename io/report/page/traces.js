// The traces, their spectra and the gathers. A `part` is u, or one of the fields beside it.

function traceOf(traces, receiver, component) {
  return unpack(traces.columns[receiver * traces.components + component]);
}

function strongestComponent(traces, receivers) {
  const peaks = componentNames(traces.components).map((_, a) =>
    Math.max(...receivers.map((r) => traces.columns[r * traces.components + a].peak)),
  );
  return peaks.indexOf(Math.max(...peaks));
}

function tracesCaption(traces) {
  const shown = traces.receivers.length;
  return (
    (shown < traces.total ? `${shown} of the ${count(traces.total)} receivers. ` : "") +
    (traces.thinned ? "Thinned in time, with peaks kept. " : "")
  );
}

function partsOf(traces) {
  return [traces, ...traces.others];
}

function partAxis(part, names) {
  return part.name === "u" ? names.field : names.derived(part.name);
}

function partComponents({ name, components }) {
  if (name !== "strain" && name !== "stress") return componentNames(components);
  return components === 6 ? ["xx", "yy", "zz", "yz", "xz", "xy"] : ["xx", "yy", "xy"].slice(0, components);
}

function fieldMenu(traces, names, onChange) {
  return menu(
    "Field",
    partsOf(traces).map((part) => partAxis(part, names).name),
    onChange,
  );
}

// In water, the pressure is what a receiver hears.
function usualPart(traces, receiver) {
  const pressure = partsOf(traces).findIndex(({ name }) => name === "pressure");
  return traces.receivers[receiver].afloat && pressure > 0 ? pressure : 0;
}

function showTraces(traces, names) {
  const curves = (part, columns, x) =>
    partComponents(part).map((component, a) => ({
      name: traces.receivers[receiver.chosen].name + (part.components > 1 ? `.${component}` : ""),
      y: unpack(columns[receiver.chosen * part.components + a]),
      x,
    }));
  const draw = () => {
    const part = partsOf(traces)[field.chosen];
    const { at } = traces.receivers[receiver.chosen];
    place.textContent = `at (${at.map((x) => number(x, 8)).join(", ")})`;
    plot.yAxis = partAxis(part, names);
    plot.setCurves(curves(part, part.columns, part.t));
    if (!spectrum || !part.spectra) return;
    const { first, spacing, columns } = part.spectra;
    const frequencies = unpack(columns[0]).map((_, k) => first + k * spacing);
    const peak = Math.max(...curves(part, columns, []).map(({ y }) => largestSize(y))) || 1;
    spectrum.yAxis = { name: "amplitude spectrum", log: true, range: [peak / 1e4, 1.5 * peak] };
    spectrum.setCurves(curves(part, columns, frequencies));
  };
  const receiver = menu(
    "Receiver",
    traces.receivers.map(({ name }) => name),
    draw,
  );
  const field = fieldMenu(traces, names, draw);
  const place = html("output");
  const single = traces.receivers.findIndex(({ line }) => line === 0);
  receiver.chosen = single >= 0 ? single : traces.receivers.length >> 1;
  field.chosen = usualPart(traces, receiver.chosen);
  const pair = html("div", { class: "pair" });
  section(
    "Traces",
    tracesCaption(traces) + LINE_HINT,
    controls(receiver.node, field.node, place),
    pair,
  );
  const plot = new LinePlot(pair, "Traces", names.time, names.field, []);
  const spectrum = traces.spectra && new LinePlot(pair, "Spectra", names.frequency, {}, []);
  draw();
}

// The receivers of each line; and the others by their names without the last number, if they are
// many. Those in a fluid are apart from the rest.
function gathers(traces) {
  const groups = new Map();
  traces.receivers.forEach(({ name, line, afloat }, r) => {
    const kind = `${line} ${afloat} ${line ? "" : name.replace(/\d+(?!.*\d)/, "")}`;
    groups.set(kind, [...(groups.get(kind) ?? []), r]);
  });
  return [...groups.values()]
    .map((members) => ({
      line: traces.receivers[members[0]].line,
      members,
      ends: [members[0], members.at(-1)].map((r) => traces.receivers[r]),
    }))
    .filter(({ line, members }) => members.length >= (line ? 2 : 8))
    .sort((a, b) => (a.line === 0) - (b.line === 0));
}

function gatherAxis({ line, members, ends }, names) {
  const length = Math.hypot(...ends[0].at.map((x, axis) => x - ends[1].at[axis]));
  if (!line || length === 0)
    return { name: "receiver, in order", range: [0.5, members.length + 0.5], whole: true };
  const half = length / (members.length - 1) / 2;
  return { ...names.length(`distance from ${ends[0].name}`), range: [-half, length + half] };
}

function drawGather(plot, part, group, component, scaling, names) {
  const [start, end] = padded(extent(part.t), 0);
  const rows = 900;
  const samples = Array.from({ length: rows }, (_, row) =>
    nearest(part.t, start + ((end - start) * (row + 0.5)) / rows),
  );
  const columns = group.members.map((r) => traceOf(part, r, component));
  const peaks = columns.map((column) => largestSize(column));
  const top = Math.max(...peaks) || 1;
  const limit = (scaling.each ? 1 : top) / scaling.gain;
  const scale = {
    ...(scaling.each ? { name: "share of the trace's peak" } : partAxis(part, names)),
    range: [-limit, limit],
  };
  const repeat = Math.ceil(600 / columns.length); // keeps the traces' edges sharp
  plot.show(
    gatherAxis(group, names),
    { ...names.time, range: [end, start] },
    scale,
    [columns.length * repeat, rows],
    (column, row) => {
      const r = Math.floor(column / repeat);
      return columns[r][samples[row]] / (scaling.each ? Math.max(peaks[r], 1e-4 * top) : 1);
    },
    { height: 520 },
  );
}

function showGather(traces, names) {
  const groups = gathers(traces);
  if (groups.length === 0) return;
  const choices = partsOf(traces).flatMap((part) =>
    partComponents(part).map((name, component) => ({
      part,
      component,
      name: partAxis(part, names).name + (part.components > 1 ? ` ${name}` : ""),
    })),
  );
  const draw = () => {
    const { part, component } = choices[shown.chosen];
    const scale = { each: scaling.chosen === 0, gain: GAINS[gain.chosen] };
    drawGather(plot, part, groups[line.chosen], component, scale, names);
  };
  const chooseUsual = () => {
    const { members } = groups[line.chosen];
    const part = partsOf(traces)[usualPart(traces, members[0])];
    const component = strongestComponent(part, members);
    shown.chosen = choices.findIndex((own) => own.part === part && own.component === component);
    const shares = members.flatMap((r) => {
      const trace = traceOf(part, r, component);
      const peak = largestSize(trace);
      return [...trace].map((value) => value / peak);
    });
    gain.chosen = fittingGain(shares, 1);
  };
  const line = menu(
    "Line",
    groups.map(({ ends }) => `${ends[0].name} to ${ends[1].name}`),
    () => {
      chooseUsual();
      draw();
    },
  );
  const shown = menu(
    "Field",
    choices.map(({ name }) => name),
    draw,
  );
  const scaling = menu("Scale", ["each trace", "all traces"], draw);
  const gain = gainMenu(draw);
  chooseUsual();
  const node = section(
    "Gather",
    tracesCaption(traces) + "A column for each receiver, with time running down.",
    controls(line.node, shown.node, scaling.node, gain.node),
  );
  const plot = new ImagePlot(node, "Gather");
  plot.keepDrawn(draw);
}
