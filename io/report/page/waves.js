// The wave field over time, the traces and the gather.

const LINE_HINT = "Drag to zoom, double-click to go back, and click the legend to hide a curve.";
const GAINS = [1, 3, 10, 30, 100];

function gainMenu(onChange) {
  return menu(
    "Gain",
    GAINS.map((gain) => `×${gain}`),
    onChange,
  );
}

// A gain that clips few values but those at a source, which would outshine its waves.
function fittingGain(values, peak) {
  const reached = values.filter((value) => Math.abs(value) > 0);
  const fits = (gain) =>
    reached.filter((value) => Math.abs(value) * gain > peak).length < reached.length / 30;
  return Math.max(GAINS.slice(0, -1).findLastIndex(fits), 0);
}

function fieldCaption(field) {
  const normal = [0, 1, 2].find((axis) => !field.axes.includes(axis));
  const shown = field.pictures.length;
  return (
    (field.dimension === 3
      ? `On the plane ${"xyz"[normal]} = ${number(field.lower[normal], 8)}. `
      : "") +
    (shown < field.total ? `${shown} of the ${count(field.total)} snapshots. ` : "") +
    "For full detail, open snapshots.hdf.series in ParaView."
  );
}

// A slider and a play button that call `show`.
function player(pictures, names, show) {
  const slider = html("input", {
    type: "range",
    class: "stretch",
    max: pictures.length - 1,
    "aria-label": "Snapshot",
  });
  const button = html("button", { class: "play" }, "Play");
  const clock = html("output");
  const moveTo = (index) => {
    slider.value = index;
    clock.textContent = `t = ${number(pictures[index].time)} ${names.time.unit === "s" ? "s" : ""}`;
  };
  let timer = null;
  const advance = () => {
    moveTo((Number(slider.value) + 1) % pictures.length);
    show();
  };
  button.onclick = () => {
    clearInterval(timer);
    timer = timer ? null : setInterval(advance, 160);
    button.textContent = timer ? "Pause" : "Play";
  };
  slider.oninput = () => {
    moveTo(Number(slider.value));
    show();
  };
  return {
    nodes: [button, slider, clock],
    moveTo,
    get index() {
      return Number(slider.value);
    },
  };
}

function fieldAxis(field, which, names) {
  const axis = field.axes[which];
  return { ...names.length("xyz"[axis]), range: [field.lower[axis], field.upper[axis]] };
}

function componentOf(field, values, component) {
  const pixels = field.pixels[0] * field.pixels[1];
  return values.subarray(component * pixels, (component + 1) * pixels);
}

function magnitudeOf(field, values) {
  const parts = componentNames(field.components).map((_, a) => componentOf(field, values, a));
  return parts[0].map((_, pixel) =>
    Math.sqrt(parts.reduce((sum, part) => sum + part[pixel] ** 2, 0)),
  );
}

// Each of these two returns a function that draws one snapshot's values up to a peak.
function lineView(node, field, names) {
  const across = fieldAxis(field, 0, names);
  const [from, to] = across.range;
  const x = Array.from(
    { length: field.pixels[0] },
    (_, i) => from + ((to - from) * (i + 0.5)) / field.pixels[0],
  );
  const plot = new LinePlot(node, "The wave field", across, { ...names.field }, []);
  return (values, peak) => {
    plot.yAxis.range = [-1.05 * peak, 1.05 * peak];
    plot.setCurves(
      componentNames(field.components).map((name, a) => ({
        name: field.components > 1 ? name : names.field.name,
        x,
        y: componentOf(field, values, a),
      })),
    );
  };
}

function imageView(node, field, names, receivers, componentMenu) {
  const plot = new ImagePlot(node, "The wave field");
  const [across, up] = [0, 1].map((which) => fieldAxis(field, which, names));
  const [width, height] = field.pixels;
  const size = across.range[1] - across.range[0];
  const near = receivers.filter(({ at }) =>
    at.every((x, axis) => field.axes.includes(axis) || Math.abs(x - field.lower[axis]) < size / 50),
  );
  if (near.length) plot.legend.append(html("span", {}, "▼ receivers"));
  let draw = () => {};
  plot.keepDrawn(() => draw());
  return (values, peak) => {
    const whole = componentMenu.chosen === field.components;
    const shown = whole
      ? magnitudeOf(field, values)
      : componentOf(field, values, componentMenu.chosen);
    const part = whole
      ? "magnitude"
      : field.components > 1
        ? componentNames(field.components)[componentMenu.chosen]
        : "";
    const scale = {
      ...names.field,
      name: `${names.field.name} ${part}`.trim(),
      range: [whole ? 0 : -peak, peak],
    };
    draw = () => {
      plot.show(
        across,
        up,
        scale,
        field.pixels,
        (column, row) => shown[(height - 1 - row) * width + column],
        { height: 520, aspect: size / (up.range[1] - up.range[0]) },
      );
      plot.image.append(
        ...near.map(({ name, at }) =>
          svg(
            "path",
            {
              class: "receiver",
              d: `M${plot.x.pixel(at[field.axes[0]])} ${plot.y.pixel(at[field.axes[1]])}l-4 -8h8z`,
            },
            svg("title", {}, name),
          ),
        ),
      );
    };
    draw();
  };
}

function showField({ field, traces, summary }, names) {
  const { pictures } = field;
  const overall = Math.max(...pictures.map((picture) => picture.peak));
  const show = () => {
    const picture = pictures[time.index];
    view(
      unpack(picture),
      ((scaling.chosen ? overall : picture.peak) || overall || 1) / GAINS[gain.chosen],
    );
  };
  const time = player(pictures, names, show);
  const several = field.components > 1 && field.dimension > 1;
  const component = menu(
    "Component",
    several ? [...componentNames(field.components), "magnitude"] : ["u"],
    show,
  );
  const scaling = menu("Scale", ["this snapshot", "whole run"], show);
  const gain = gainMenu(show);
  const node = section(
    "Wave field",
    fieldCaption(field),
    controls(...time.nodes, component.node, scaling.node, gain.node),
  );
  const view =
    field.dimension === 1
      ? lineView(node, field, names)
      : imageView(node, field, names, traces?.receivers ?? [], component);

  // Start where there is most to see: the blow-up, or else the strongest component halfway through.
  time.moveTo(summary.stable === false ? pictures.length - 1 : pictures.length >> 1);
  const values = unpack(pictures[time.index]);
  if (field.dimension > 1) gain.chosen = fittingGain(values, pictures[time.index].peak);
  if (several) {
    const peaks = componentNames(field.components).map((_, a) =>
      largestSize(componentOf(field, values, a)),
    );
    component.chosen = peaks.indexOf(Math.max(...peaks));
  }
  show();
}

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

function showTraces(traces, names) {
  const curves = () => {
    const { name, at } = traces.receivers[receiver.chosen];
    place.textContent = `at (${at.map((x) => number(x, 8)).join(", ")})`;
    return componentNames(traces.components).map((part, a) => ({
      name: traces.components > 1 ? `${name}.${part}` : name,
      x: traces.t,
      y: traceOf(traces, receiver.chosen, a),
    }));
  };
  const receiver = menu(
    "Receiver",
    traces.receivers.map(({ name }) => name),
    () => plot.setCurves(curves()),
  );
  const place = html("output");
  const single = traces.receivers.findIndex(({ line }) => line === 0);
  receiver.chosen = single >= 0 ? single : traces.receivers.length >> 1;
  const node = section("Traces", tracesCaption(traces) + LINE_HINT, controls(receiver.node, place));
  const plot = new LinePlot(node, "Traces", names.time, names.field, curves());
}

// The receivers of each line, and the others too if they are many.
function gathers(traces) {
  const groups = new Map();
  traces.receivers.forEach(({ line }, r) => groups.set(line, [...(groups.get(line) ?? []), r]));
  return [...groups]
    .filter(([line, members]) => members.length >= (line ? 2 : 8))
    .sort(([a], [b]) => (a === 0) - (b === 0))
    .map(([line, members]) => ({
      line,
      members,
      ends: [members[0], members.at(-1)].map((r) => traces.receivers[r]),
    }));
}

function gatherAxis({ line, members, ends }, names) {
  const length = Math.hypot(...ends[0].at.map((x, axis) => x - ends[1].at[axis]));
  if (!line || length === 0)
    return { name: "receiver, in order", range: [0.5, members.length + 0.5], whole: true };
  const half = length / (members.length - 1) / 2;
  return { ...names.length(`distance from ${ends[0].name}`), range: [-half, length + half] };
}

function showGather(traces, names) {
  const groups = gathers(traces);
  if (groups.length === 0) return;
  const [start, end] = padded(extent(traces.t), 0);
  const rows = 900;
  const samples = Array.from({ length: rows }, (_, row) =>
    nearest(traces.t, start + ((end - start) * (row + 0.5)) / rows),
  );
  const draw = () => {
    const group = groups[line.chosen];
    const each = scaling.chosen === 0;
    const columns = group.members.map((r) => traceOf(traces, r, component.chosen));
    const peaks = columns.map((column) => largestSize(column));
    const top = Math.max(...peaks) || 1;
    const limit = (each ? 1 : top) / GAINS[gain.chosen];
    const scale = {
      ...(each ? { name: "share of the trace's peak" } : names.field),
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
        return columns[r][samples[row]] / (each ? Math.max(peaks[r], 1e-4 * top) : 1);
      },
      { height: 520 },
    );
  };
  const line = menu(
    "Line",
    groups.map(({ ends }) => `${ends[0].name} to ${ends[1].name}`),
    draw,
  );
  const component = menu("Component", componentNames(traces.components), draw);
  const scaling = menu("Scale", ["each trace", "all traces"], draw);
  const gain = gainMenu(draw);
  component.chosen = strongestComponent(traces, groups[0].members);
  gain.chosen = fittingGain(
    groups[0].members.flatMap((r) => {
      const trace = traceOf(traces, r, component.chosen);
      const peak = largestSize(trace);
      return [...trace].map((value) => value / peak);
    }),
    1,
  );
  const node = section(
    "Gather",
    tracesCaption(traces) + "A column for each receiver, with time running down.",
    controls(line.node, component.node, scaling.node, gain.node),
  );
  const plot = new ImagePlot(node, "Gather");
  plot.keepDrawn(draw);
}
