// The page around the map: unpacking its data, the slider, the legend, the ranking and the hands.

const TYPES = { u1: Uint8Array, u2: Uint16Array, u4: Uint32Array, f8: Float64Array };
const LONGEST_BAR = 90;

const element = (id) => document.getElementById(id);

function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function unpacked(id) {
  const text = atob(element(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

async function read() {
  const [facts, buffer] = await Promise.all([unpacked("facts").json(), unpacked("arrays").arrayBuffer()]);
  const array = ([type, start, length]) => new TYPES[type](buffer, start, length);
  for (const owner of [facts, facts.lines, facts.backdrop]) {
    const points = (owner.points = array(owner.points));
    for (let k = 2; k < points.length; k++) points[k] += points[k - 2];
    owner.offsets &&= array(owner.offsets);
  }
  facts.inside = array(facts.inside);
  facts.paired &&= array(facts.paired);
  for (const layer of facts.stops.flatMap((stop) => stop.layers)) {
    Object.assign(layer, { levels: array(layer.levels), readings: array(layer.readings) });
    layer.unlike &&= array(layer.unlike);
  }
  return facts;
}

const facts = await read();
const canvas = document.querySelector("#map canvas");
const map = new StreetMap(canvas, facts);
const slider = element("slider");
const stop = () => facts.stops[slider.value];
let due = 0;

function redraw() {
  element("tip").hidden = true;
  due ||= requestAnimationFrame(() => {
    due = 0;
    map.draw(stop());
    showScale();
    document.body.dataset.drawn = slider.value;
  });
}

function showScale() {
  if (!facts.metres) return;
  const most = (LONGEST_BAR * facts.metres) / map.scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = Number(([5, 2, 1].find((step) => step * power <= most) * power).toPrecision(1));
  Object.assign(element("scale"), { hidden: false, textContent: metres < 1000 ? `${metres} m` : `${metres / 1000} km` });
  element("scale").style.width = `${(LONGEST_BAR * metres) / most}px`;
}

function colourBar({ title, stops, ticks, links }, _, layers) {
  if (!ticks.length) return [];
  const bar = make("div", { className: "bar" });
  bar.style.background = `linear-gradient(to right, ${stops})`;
  const marks = ticks.flatMap(([place, text]) => {
    const [line, label] = [make("i"), make("span", {}, text)];
    line.style.left = label.style.left = `${100 * place}%`;
    label.style.translate = place < 0.08 ? "0" : place > 0.92 ? "-100%" : "-50%";
    return [line, label];
  });
  const kind = layers.length > 1 ? (links ? ", links" : ", nodes") : "";
  return [make("h2", {}, title + kind), bar, make("div", { className: "ticks" }, ...marks)];
}

function keyRow([key, label]) {
  const sample = make("canvas", { width: 72, height: 32 });
  const context = sample.getContext("2d");
  sample.style.background = facts.ground;
  context.scale(2, 2);
  pen(context, facts.colours[key], { ...STROKES[key], width: Math.max(2, STROKES[key].width) });
  context.stroke(new Path2D("M5 8h26"));
  if (key === "closed") cross(context, 18, 8, facts.colours.closed, facts.ground);
  if (key === "one_way") arrow(context, 18, 8, 0, 8);
  return make("p", { className: "key" }, sample, label);
}

function leaderRow([name, figure, group, detail]) {
  const onclick = () => {
    const course = map.course(facts.listsLinks, group);
    const [xs, ys] = [0, 1].map((axis) => course.filter((_, k) => k % 2 === axis).sort((a, b) => a - b));
    const room = (facts.frame[2] - facts.frame[0]) / 8;
    map.fit([xs[0] - room, ys[0] - room, xs.at(-1) + room, ys.at(-1) + room]);
    map.lit = { links: facts.listsLinks, group };
    canvas.scrollIntoView({ block: "nearest" });
    redraw();
  };
  const words = make("span", {}, name, ...(detail ? [make("br"), make("small", {}, detail)] : []));
  return make("li", {}, make("button", { onclick }, words, make("span", { className: "figure" }, figure)));
}

function showStop() {
  const { caption, meaning, heading, leaders, layers } = stop();
  element("caption").textContent = slider.ariaValueText = caption;
  element("meaning").textContent = meaning;
  element("heading").textContent = heading;
  element("ranking").replaceChildren(...leaders.map(leaderRow));
  const note = make("p", {}, layers[0].note);
  element("legend").replaceChildren(...layers.flatMap(colourBar), note, ...facts.keys.map(keyRow));
  redraw();
}

function showTip({ offsetX: x, offsetY: y }) {
  const [tip, found] = [element("tip"), map.under(x, y, stop())];
  tip.hidden = !found;
  if (!found) return;
  const [layer, k] = found;
  tip.firstChild.textContent = facts.names[layer][k];
  tip.lastChild.textContent = facts.readings[stop().layers[layer].readings[k]];
  tip.style.left = `${Math.max(4, Math.min(x + 12, canvas.clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${y > tip.offsetHeight + 16 ? y - tip.offsetHeight - 12 : y + 16}px`;
}

function listenToHands() {
  const fingers = new Map();
  let moved = 0;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
    moved = 0;
  };
  canvas.onpointermove = (event) => {
    const { pointerId, offsetX: x, offsetY: y } = event;
    if (!fingers.has(pointerId)) return showTip(event);
    const [u, v] = fingers.get(pointerId);
    const [, other] = [...fingers].find(([id]) => id !== pointerId) ?? [];
    if (other) map.zoom(Math.hypot(x - other[0], y - other[1]) / Math.hypot(u - other[0], v - other[1]) || 1, ...other);
    else map.pan(x - u, y - v);
    fingers.set(pointerId, [x, y]);
    moved += Math.hypot(x - u, y - v);
    redraw();
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    fingers.delete(event.pointerId);
    if (moved < 6) showTip(event);
  };
  canvas.onmouseleave = () => (element("tip").hidden = true);
  const move = (change) => (event) => {
    if (change(event) === false) return;
    event.preventDefault();
    redraw();
  };
  const wheel = (event) => map.zoom(2 ** (-event.deltaY / (event.deltaMode ? 10 : 300)), event.offsetX, event.offsetY);
  canvas.addEventListener("wheel", move(wheel), { passive: false });
  canvas.onkeydown = move(({ key }) => {
    const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[key];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[key];
    return step ? map.pan(...step) : factor ? map.zoom(factor) : false;
  });
  element("closer").onclick = move(() => map.zoom(1.5));
  element("farther").onclick = move(() => map.zoom(1 / 1.5));
  element("whole").onclick = move(() => {
    map.lit = null;
    map.fit();
  });
}

Object.assign(slider, { max: facts.stops.length - 1, value: facts.opening, oninput: showStop });
element("control").hidden = facts.stops.length < 2;
element("limits").hidden = !facts.swept;
element("waiting").remove();
map.fit();
listenToHands();
showStop();
new ResizeObserver(redraw).observe(canvas);
