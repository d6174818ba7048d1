// The wave field over time.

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

// The part of an open side that crosses the picture, as two points; or nothing.
function sideEnds(field, plane) {
  const [u, v] = field.axes;
  const normal = 3 - u - v;
  const place = plane[3] - plane[normal] * field.lower[normal];
  const [along, other] = Math.abs(plane[u]) > Math.abs(plane[v]) ? [v, u] : [u, v];
  if (Math.abs(plane[other]) < 1e-6) return [];
  return [field.lower[along], field.upper[along]].map((x) => {
    const y = (place - plane[along] * x) / plane[other];
    return along === u ? [x, y] : [y, x];
  });
}

function outlinePath(plot, { pixels: [width, height], edges }) {
  const [dx, dy] = [(plot.x.to - plot.x.from) / width, (plot.y.to - plot.y.from) / height];
  return edges
    .map((edge) => {
      const [column, row] = [(edge >> 1) % width, Math.floor((edge >> 1) / width)];
      const [x, y] = [plot.x.from + (column + 1) * dx, plot.y.from + (row + 1) * dy];
      const stroke = edge & 1 ? `h${(-dx).toFixed(2)}` : `v${(-dy).toFixed(2)}`;
      return `M${x.toFixed(1)} ${y.toFixed(1)}${stroke}`;
    })
    .join("");
}

// Returns a function that draws what stands in the picture, and adds the keys for that.
function scene(plot, field, receivers) {
  const size = field.upper[field.axes[0]] - field.lower[field.axes[0]];
  const isNear = (at) =>
    at.every((x, axis) => field.axes.includes(axis) || Math.abs(x - field.lower[axis]) < size / 50);
  const near = receivers.filter(({ at }) => isNear(at));
  const sources = field.sources.filter(isNear);
  const sides = field.sides.map((plane) => sideEnds(field, plane)).filter((ends) => ends.length);
  if (sources.length) plot.legend.append(html("span", {}, "★ sources"));
  if (near.length) plot.legend.append(html("span", {}, "▼ receivers"));
  if (field.edges.length) plot.addKey("materials", "var(--quiet)");
  if (sides.length) plot.addKey("open sides", "var(--series-2)", "dashed");
  const from = ([x, y]) => `${plot.x.pixel(x)} ${plot.y.pixel(y)}`;
  const mark = (kind, at, shape, name) =>
    svg(
      "path",
      { class: kind, d: `M${from(field.axes.map((axis) => at[axis]))}${shape}` },
      svg("title", {}, name),
    );
  const star = "m0 -8l2.2 5.1l5.4 0.4l-4.1 3.6l1.2 5.4l-4.7 -2.9l-4.7 2.9l1.2 -5.4l-4.1 -3.6l5.4 -0.4z";
  return (layer) => {
    layer.append(
      svg("path", { class: "outline", d: outlinePath(plot, field) }),
      ...sides.map(([a, b]) => svg("path", { class: "open", d: `M${from(a)}L${from(b)}` })),
    );
    plot.image.append(
      ...near.map(({ name, at }) => mark("receiver", at, "l-4 -8h8z", name)),
      ...sources.map((at) => mark("source", at, star, "source")),
    );
  };
}

function imageView(node, field, names, receivers, componentMenu) {
  const plot = new ImagePlot(node, "The wave field");
  const [across, up] = [0, 1].map((which) => fieldAxis(field, which, names));
  const [width, height] = field.pixels;
  const size = across.range[1] - across.range[0];
  const drawScene = scene(plot, field, receivers);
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
      const layer = plot.show(
        across,
        up,
        scale,
        field.pixels,
        (column, row) => shown[(height - 1 - row) * width + column],
        { height: 520, aspect: size / (up.range[1] - up.range[0]) },
      );
      drawScene(layer);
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
