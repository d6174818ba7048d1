// Plots. An axis is {name, unit, range, log}, and its range may run backwards. `whole` keeps its
// ticks to whole numbers, and `marks` gives them outright.

const MARGIN = { left: 74, right: 22, top: 12, bottom: 46 };
const COLOUR_BAR_ROOM = 96;

// A narrow or flat plot has its labels above and below it, where there is room for them.
const COMPACT_MARGIN = { left: 46, right: 8, top: 28, bottom: 46 };
const COMPACT_WIDTH = 560;
const LEAST_WIDTH = 240;
const CHARACTER_WIDTH = 8.4; // at most

function seriesColour(index) {
  return `var(--series-${index % 8})`;
}

function linearTicks(low, high, wanted) {
  const rough = (high - low) / wanted;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * 0.8);
  const size = Math.max(Math.abs(low), Math.abs(high));
  const plain = size >= 0.01 && (size < 1e5 || (size < 1e8 && step < size / 100));
  const exponent = plain ? 0 : Math.floor(Math.log10(size));
  const decimals = Math.min(15, Math.max(0, exponent - Math.floor(Math.log10(step) + 1e-9)));
  const first = Math.ceil(low / step - 1e-9);
  const ticks = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => {
    const value = (first + i) * step;
    return { value, text: (value / 10 ** exponent).toFixed(decimals).replace("-", "−") };
  });
  return { ticks, exponent };
}

function logTicks(low, high, wanted) {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Math.log10(high / low);
  if (decades < 0.8) return linearTicks(low, high, wanted);
  const stride = Math.ceil(decades / wanted);
  const ticks = [];
  for (let power = Math.ceil(first / stride) * stride; power <= last; power += stride) {
    for (const factor of decades < wanted / 2.5 ? [1, 2, 5] : [1]) {
      const value = factor * 10 ** power;
      if (value >= low && value <= high)
        ticks.push({ value, text: number(value, 1).replace(/^1×/, "") });
    }
  }
  return { ticks, exponent: 0 };
}

// An axis laid between two pixel positions.
function placeAxis(axis, from, to, tickRoom) {
  const warp = axis.log ? Math.log : (value) => value;
  const [start, end] = axis.range.map(warp);
  const { ticks, exponent } = (axis.log ? logTicks : linearTicks)(
    Math.min(...axis.range),
    Math.max(...axis.range),
    Math.max(2, Math.abs(to - from) / tickRoom),
  );
  const unit = [exponent !== 0 && powerOfTen(exponent), axis.unit].filter(Boolean).join(" ");
  return {
    from,
    to,
    ticks:
      axis.marks?.map((value) => ({ value, text: number(value) })) ??
      ticks.filter((tick) => !axis.whole || Math.abs(tick.value - Math.round(tick.value)) < 1e-9),
    label: unit ? `${axis.name} (${unit})` : axis.name,
    pixel: (value) => from + ((to - from) * (warp(value) - start)) / (end - start),
    value(pixel) {
      const warped = start + ((end - start) * (pixel - from)) / (to - from);
      return axis.log ? Math.exp(warped) : warped;
    },
  };
}

// A range with some room at its ends, and never empty.
function padded([low, high], share, log = false) {
  if (log) return padded([Math.log(low), Math.log(high)], share).map(Math.exp);
  const size = Math.max(Math.abs(low), Math.abs(high));
  const room = high - low > 1e-6 * size ? share * (high - low) : 0.1 * (size || 10);
  return [low - room, high + room];
}

// The labels along the bottom of a plot or a bar, within its width and clear of each other.
function tickLabels(axis, y, width) {
  let free = -Infinity;
  return [...axis.ticks]
    .sort((a, b) => axis.pixel(a.value) - axis.pixel(b.value))
    .flatMap(({ value, text }) => {
      const half = (text.length * CHARACTER_WIDTH) / 2;
      const x = Math.min(axis.pixel(value), width - half);
      if (x - half < free) return [];
      free = x + half + 6;
      return svg("text", { x, y, "text-anchor": "middle" }, text);
    });
}

function level(x, y, text, anchor = "middle") {
  return svg("text", { class: "label", x, y, "text-anchor": anchor }, text);
}

function upright(x, y, text) {
  return svg(
    "text",
    { class: "label", transform: `translate(${x} ${y}) rotate(-90)`, "text-anchor": "middle" },
    text,
  );
}

class Plot {
  constructor(parent, description) {
    this.image = svg("svg", { role: "img", "aria-label": description });
    this.legend = html("div", { class: "legend" });
    this.readout = html("div", { class: "readout" });
    this.node = html("figure", {}, this.image, this.legend, this.readout);
    parent.append(this.node);
    this.image.onpointermove = (event) => this.showReadout(event);
    this.image.onpointerleave = () => this.readout.replaceChildren();
  }

  // Starts a picture and returns the layer for its contents. With `aspect`, both axes have one scale.
  // With `bar`, it leaves room for a colour bar.
  begin(xAxis, yAxis, { height = 300, aspect = 0, bar = false } = {}) {
    this.width = Math.max(this.node.clientWidth, LEAST_WIDTH);
    this.compact = this.width < COMPACT_WIDTH || aspect > this.width / 290;
    const margin = this.compact ? COMPACT_MARGIN : MARGIN;
    const longest = Math.max(
      ...placeAxis(yAxis, 0, height, 50).ticks.map(({ text }) => text.length * CHARACTER_WIDTH + 9),
    );
    const indent = Math.max(margin.left, this.compact ? longest : 0);
    const room = this.width - indent - margin.right - (bar && !this.compact ? COLOUR_BAR_ROOM : 0);
    const inner = aspect
      ? Math.max(Math.min(height, room / aspect), 90)
      : height - margin.top - margin.bottom;
    const across = aspect ? Math.min(room, Math.max(inner * aspect, 90)) : room;
    const left = indent + (room - across) / 2;
    const bottom = margin.top + inner;
    const longLabels = Math.max(...xAxis.range.map(Math.abs)) > 1e5;
    const x = (this.x = placeAxis(xAxis, left, left + across, longLabels ? 120 : 90));
    const y = (this.y = placeAxis(yAxis, bottom, margin.top, 50));
    const box = { x: left, y: margin.top, width: across, height: inner };
    const layer = svg("svg", { ...box, viewBox: Object.values(box).join(" ") });
    const below = margin.bottom + (bar && this.compact ? 62 : 0);
    this.image.setAttribute("viewBox", `0 0 ${this.width} ${bottom + below}`);
    this.image.replaceChildren(
      ...x.ticks.map(({ value }) =>
        svg("path", { class: "grid", d: `M${x.pixel(value)} ${y.to}V${bottom + 5}` }),
      ),
      ...tickLabels(x, bottom + 21, this.width),
      ...y.ticks.flatMap(({ value, text }) => [
        svg("path", { class: "grid", d: `M${left - 5} ${y.pixel(value)}H${x.to}` }),
        svg("text", { x: left - 8, y: y.pixel(value) + 4, "text-anchor": "end" }, text),
      ]),
      layer,
      svg("rect", { class: "frame", ...box }),
      level(left + across / 2, bottom + 40, x.label),
      this.compact
        ? level(left - indent + 2, 13, y.label, "start")
        : upright(left - 62, margin.top + inner / 2, y.label),
    );
    return layer;
  }

  // Draws now, and again whenever the figure's width changes.
  keepDrawn(draw) {
    draw();
    const changed = () => this.width !== Math.max(this.node.clientWidth, LEAST_WIDTH);
    new ResizeObserver(() => changed() && draw()).observe(this.node);
  }

  addKey(name, colour, style = "", tag = "span") {
    const key = html(tag, {}, html("i", { class: style, style: `color: ${colour}` }), name);
    this.legend.append(key);
    return key;
  }

  pointer(event) {
    const bounds = this.image.getBoundingClientRect();
    return [event.clientX - bounds.left, event.clientY - bounds.top].map(
      (p) => (p * this.width) / bounds.width,
    );
  }

  // Shows the lines of text that `this.describe(x, y)` gives for the place under the pointer.
  showReadout(event) {
    const [across, down] = this.pointer(event);
    const inside =
      across >= this.x.from && across <= this.x.to && down >= this.y.to && down <= this.y.from;
    this.readout.textContent =
      inside && this.describe
        ? this.describe(this.x.value(across), this.y.value(down)).join("\n")
        : "";
    const own = this.readout.offsetWidth;
    const left = across > this.width / 2 ? across - 14 - own : across + 14;
    const inset = Math.max(Math.min(left, this.width - own), 0);
    this.readout.style.cssText = `left: ${inset}px; top: ${down}px`;
  }

  // A path through points, broken where one is missing.
  curve(xs, ys, colour, style = "") {
    let pen = "M";
    let d = "";
    for (let i = 0; i < xs.length; i++) {
      const [across, down] = [this.x.pixel(xs[i]), this.y.pixel(ys[i] ?? NaN)];
      const drawn = Number.isFinite(across + down);
      if (drawn)
        d += `${pen}${across.toFixed(1)} ${Math.max(-1e4, Math.min(1e4, down)).toFixed(1)}`;
      pen = drawn ? "L" : "M";
    }
    return svg("path", { class: `line ${style}`, d, style: `stroke: ${colour}` });
  }

  // Never too thin to see.
  rectangle([left, right], [bottom, top], attributes) {
    const [x, y] = [this.x.pixel(left), this.y.pixel(top)];
    const width = Math.max(this.x.pixel(right) - x - 1, 4);
    return svg("rect", { x, y, width, height: this.y.pixel(bottom) - y, ...attributes });
  }
}

// Curves {name, x, y, style}. A click on the legend hides one, a drag zooms, a double click goes back.
class LinePlot extends Plot {
  constructor(parent, description, xAxis, yAxis, curves) {
    super(parent, description);
    Object.assign(this, { xAxis, yAxis, hidden: new Set() });
    this.setCurves(curves);
    this.keepDrawn(() => this.draw());
    this.image.onpointerdown = (event) => this.drag(event);
    this.image.ondblclick = () => this.zoomTo(null);
  }

  setCurves(curves) {
    this.curves = curves.map((curve, index) => ({ colour: seriesColour(index), ...curve }));
    this.legend.replaceChildren();
    for (const { name, colour, style } of this.curves) {
      const key = this.addKey(name, colour, style, "button");
      key.setAttribute("aria-pressed", !this.hidden.has(name));
      key.onclick = () => {
        if (!this.hidden.delete(name)) this.hidden.add(name);
        this.setCurves(curves);
      };
    }
    this.draw();
  }

  zoomTo(range) {
    this.zoom = range;
    this.draw();
  }

  drag(down) {
    const start = this.pointer(down)[0];
    const band = svg("rect", { class: "selection", y: this.y.to, height: this.y.from - this.y.to });
    const ends = (event) =>
      [start, this.pointer(event)[0]]
        .map((p) => Math.max(this.x.from, Math.min(this.x.to, p)))
        .sort((a, b) => a - b);
    const follow = (event) => {
      const [left, right] = ends(event);
      this.image.append(fill(band, { x: left, width: right - left }, []));
    };
    addEventListener("pointermove", follow);
    addEventListener(
      "pointerup",
      (event) => {
        removeEventListener("pointermove", follow);
        band.remove();
        const [left, right] = ends(event);
        if (right - left > 6) this.zoomTo(padded([this.x.value(left), this.x.value(right)], 0));
      },
      { once: true },
    );
  }

  draw() {
    const shown = this.curves.filter((curve) => !this.hidden.has(curve.name) && curve.x.length > 0);
    const [from, to] =
      this.zoom ?? this.xAxis.range ?? padded(extent(...shown.map((curve) => curve.x)), 0);
    const { log, fromZero } = this.yAxis;
    const scaling = shown.some((curve) => !curve.runsAway)
      ? shown.filter((curve) => !curve.runsAway)
      : shown;
    const seen = scaling.map((c) =>
      c.y.filter((y, i) => c.x[i] >= from && c.x[i] <= to && (!log || y > 0)),
    );
    const [low, high] = extent(...seen, fromZero && !log ? [0] : []);
    const range =
      this.yAxis.range ?? padded(log && low <= 0 ? [1e-17, 1e-15] : [low, high], 0.05, log);
    const layer = this.begin({ ...this.xAxis, range: [from, to] }, { ...this.yAxis, range });
    layer.append(...shown.map((curve) => this.curve(curve.x, curve.y, curve.colour, curve.style)));
    this.describe = (x) => [
      `${this.xAxis.name} ${number(x, 5)}`,
      ...shown
        .filter((c) => x <= c.x.at(-1))
        .map((c) => `${c.name}: ${number(c.y[nearest(c.x, x)], 5)}`),
    ];
  }
}

const SIGNED_COLOURS = [
  [8, 48, 107],
  [58, 135, 192],
  [176, 212, 231],
  [250, 250, 248],
  [250, 196, 165],
  [211, 88, 72],
  [112, 4, 32],
];
const SIZE_COLOURS = [
  [250, 250, 248],
  [253, 214, 132],
  [244, 130, 68],
  [190, 48, 96],
  [92, 22, 112],
  [16, 8, 48],
];

// A picture of value(column, row), with row 0 at the top and NaN left clear.
function raster(width, height, value, [low, high], colours) {
  const canvas = html("canvas", { width, height });
  const context = canvas.getContext("2d");
  const image = context.createImageData(width, height);
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += 4) {
      const place =
        Math.max(0, Math.min(1, (value(column, row) - low) / (high - low))) * (colours.length - 1);
      if (Number.isNaN(place)) continue;
      const below = Math.min(Math.floor(place), colours.length - 2);
      for (let c = 0; c < 3; c++) {
        image.data[at + c] =
          colours[below][c] + (colours[below + 1][c] - colours[below][c]) * (place - below);
      }
      image.data[at + 3] = 255;
    }
  }
  context.putImageData(image, 0, 0);
  return canvas.toDataURL();
}

function picture(place, href) {
  return svg("image", { ...place, href, preserveAspectRatio: "none" });
}

// A raster between axes, with a colour bar for `scale`, which is an axis too.
class ImagePlot extends Plot {
  addBarBeside(scale, colours) {
    const { x, y } = this;
    const bar = placeAxis(scale, y.from, y.to, 50);
    const strip = { x: x.to + 18, y: y.to, width: 14, height: y.from - y.to };
    this.image.append(
      picture(
        strip,
        raster(1, 128, (_, row) => 127 - row, [0, 127], colours),
      ),
      svg("rect", { class: "frame", ...strip }),
      ...bar.ticks.map((tick) =>
        svg("text", { x: x.to + 38, y: bar.pixel(tick.value) + 4 }, tick.text),
      ),
      upright(x.to + COLOUR_BAR_ROOM + 2, (y.from + y.to) / 2, bar.label),
    );
  }

  addBarBelow(scale, colours) {
    const [middle, half] = [(this.x.from + this.x.to) / 2, Math.min(this.width / 2 - 40, 180)];
    const bar = placeAxis(scale, middle - half, middle + half, 70);
    const strip = { x: bar.from, y: this.y.from + 52, width: 2 * half, height: 12 };
    this.image.append(
      picture(
        strip,
        raster(128, 1, (column) => column, [0, 127], colours),
      ),
      svg("rect", { class: "frame", ...strip }),
      ...tickLabels(bar, strip.y + 27, this.width),
      level(middle, strip.y + 47, bar.label),
    );
  }

  show(xAxis, yAxis, scale, [width, height], value, layout) {
    const layer = this.begin(xAxis, yAxis, { ...layout, bar: true });
    const { x, y } = this;
    const colours = scale.range[0] < 0 ? SIGNED_COLOURS : SIZE_COLOURS;
    const box = { x: x.from, y: y.to, width: x.to - x.from, height: y.from - y.to };
    layer.append(
      svg("rect", { ...box, style: "fill: var(--rule)" }),
      picture(box, raster(width, height, value, scale.range, colours)),
    );
    if (this.compact) this.addBarBelow(scale, colours);
    else this.addBarBeside(scale, colours);

    const cell = (pixel, from, to, cells) =>
      Math.min(cells - 1, Math.floor(((pixel - from) / (to - from)) * cells));
    this.describe = (across, up) => [
      `${xAxis.name} ${number(across, 7)}`,
      `${yAxis.name} ${number(up, 7)}`,
      `${scale.name} ${number(
        value(cell(x.pixel(across), x.from, x.to, width), cell(y.pixel(up), y.to, y.from, height)),
        2,
      )}`,
    ];
    return layer;
  }
}
