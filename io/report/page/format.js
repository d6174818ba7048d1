// Elements, numbers and units. Whatever comes from the data enters the page as text nodes only.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(Boolean));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function addToPage(...nodes) {
  document.querySelector("main").append(...nodes);
}

function section(title, caption, ...children) {
  const node = html(
    "section",
    {},
    html("h2", {}, title),
    caption && html("p", { class: "caption" }, caption),
    ...children,
  );
  addToPage(node);
  return node;
}

function heading(title, badge, tone) {
  document.title = `${title} · sipwave`;
  document
    .querySelector("header")
    .append(html("h1", {}, title), html("span", { class: `badge ${tone}` }, badge));
}

function notices(kind, tone, messages = []) {
  for (const message of messages.filter(Boolean)) {
    addToPage(
      html("p", { class: `notice ${tone}` }, html("b", {}, `${kind}: `), html("span", {}, message)),
    );
  }
}

// A menu that keeps its place in the controls only if it offers a choice.
function menu(label, names, onChange) {
  const select = html(
    "select",
    {},
    names.map((name) => html("option", {}, name)),
  );
  select.onchange = onChange;
  return {
    node: names.length > 1 && html("label", {}, label, select),
    get chosen() {
      return select.selectedIndex;
    },
    set chosen(index) {
      select.selectedIndex = index;
    },
  };
}

function controls(...items) {
  return html("div", { class: "controls" }, items);
}

function powerOfTen(exponent) {
  return "10" + [...String(exponent)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c])).join("");
}

function number(value, digits = 4) {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0 || (size >= 1e-3 && size < 10 ** Math.max(digits, 6)))
    return String(rounded).replace("-", "−");
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  return `${String(Number(mantissa)).replace("-", "−")}×${powerOfTen(Number(exponent))}`;
}

function count(value) {
  return Number.isFinite(value) ? value.toLocaleString("en-US") : "–";
}

function interval(least, greatest) {
  const ends = [number(least, 3), number(greatest, 3)];
  return ends[0] === ends[1] ? ends[0] : ends.join(" to ");
}

function duration(seconds) {
  if (seconds >= 7200) return `${number(seconds / 3600, 3)} h`;
  if (seconds >= 120) return `${number(seconds / 60, 3)} min`;
  return seconds < 1 ? `${number(seconds * 1000, 3)} ms` : `${number(seconds, 3)} s`;
}

// The names and units of a problem's quantities.
function quantities(summary, caseText = "") {
  const own = "case units";
  const { waves = "General", name: field = "u", si_unit: unit } = summary.field ?? {};
  const si = unit && (!summary.field.needs_units_si || /^units: *"?si/m.test(caseText));
  const { quantity, si_unit: energyUnit } = summary.energy ?? {};
  const per = si && ["/m²", "/m", ""][summary.dimension - 1];
  const units = { pressure: "Pa", velocity: "m/s", acceleration: "m/s²", stress: "Pa", h: "A/m" };
  return {
    derived: (name) => ({
      name: { h: "H", rate: `rate of ${field}` }[name] ?? name,
      unit: name === "strain" ? "" : si ? (units[name] ?? `${unit}/s`) : own,
    }),
    frequency: { name: "frequency", unit: si ? "Hz" : own },
    joules: { name: "energy", unit: si ? `J${per}` : own },
    power: { name: "power", unit: si ? `W${per}` : own },
    hasSources: summary.source_count !== 0,
    crossSection: { name: "cross-section", unit: si ? ["", "m", "m²"][summary.dimension - 1] : own },
    title: `${waves} waves in ${summary.dimension}D`,
    time: { name: "time", unit: si ? "s" : own },
    step: { name: "Δt", unit: si ? "s" : own },
    field: { name: field, unit: si ? unit : own },
    energy: { name: "energy", unit: (si && energyUnit) || own },
    energyCaption: quantity ? `E is the ${quantity}. ` : "",
    length: (name) => ({ name, unit: si ? "m" : own }),
  };
}

function componentNames(components) {
  return components > 3 ? [..."123456"].slice(0, components) : [..."xyz"].slice(0, components);
}

// The inverse of sw_pack_roots.
function unpack({ peak, bytes, data }) {
  const raw = atob(data);
  const middle = 2 ** (8 * bytes - 1);
  const values = new Float64Array(raw.length / bytes);
  for (let i = 0; i < values.length; i++) {
    const level =
      bytes === 1 ? raw.charCodeAt(i) : raw.charCodeAt(2 * i) + 256 * raw.charCodeAt(2 * i + 1);
    const root = (level - middle) / (middle - 1);
    values[i] = level === 0 ? NaN : peak * root * Math.abs(root);
  }
  return values;
}

// The least and the greatest finite value in some lists.
function extent(...lists) {
  let [least, greatest] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (!Number.isFinite(value)) continue;
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  return least <= greatest ? [least, greatest] : [0, 0];
}

function largestSize(...lists) {
  return Math.max(...extent(...lists).map(Math.abs));
}

// The index of the entry of an ascending list that is nearest to a value.
function nearest(list, value) {
  let [low, high] = [0, list.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (list[middle] < value) low = middle;
    else high = middle;
  }
  return value - list[low] <= list[high] - value ? low : high;
}
