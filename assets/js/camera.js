// Where the map looks, and the gestures and keys that move it. All panes share it, which links them.

/** `scale` is pixels per unit of the network's plane, whose y points north. */
export const camera = { x: 0, y: 0, scale: 1 };
const listeners = [];
const CLICK_SLACK = 4;
let limits = [0, Infinity];

export const onMove = (listener) => listeners.push(listener);

export function moveTo(target) {
  Object.assign(camera, target);
  camera.scale = Math.min(Math.max(camera.scale, limits[0]), limits[1]);
  for (const listener of listeners) listener();
}

export const toScreen = (x, y, size) => [
  size.width / 2 + (x - camera.x) * camera.scale,
  size.height / 2 - (y - camera.y) * camera.scale,
];

export const toPlane = (left, top, size) => [
  camera.x + (left - size.width / 2) / camera.scale,
  camera.y - (top - size.height / 2) / camera.scale,
];

export function windowOn(size) {
  const [west, north] = toPlane(0, 0, size);
  const [east, south] = toPlane(size.width, size.height, size);
  return { west, south, east, north };
}

/** The camera that shows `[west, south, east, north]` in what the margins leave of a pane. */
export function framing([west, south, east, north], size, { left, right, top, bottom }) {
  const scale = Math.min(
    Math.max(size.width - left - right, 80) / (east - west),
    Math.max(size.height - top - bottom, 80) / (north - south),
  );
  return {
    scale,
    x: (west + east) / 2 + (right - left) / 2 / scale,
    y: (south + north) / 2 + (top - bottom) / 2 / scale,
  };
}

export function limitZoom(whole) {
  limits = [whole.scale / 16, whole.scale * 4096];
}

export function zoom(factor, [x, y] = [camera.x, camera.y]) {
  const scale = Math.min(Math.max(camera.scale * factor, limits[0]), limits[1]);
  const kept = camera.scale / scale;
  moveTo({ scale, x: x + (camera.x - x) * kept, y: y + (camera.y - y) * kept });
}

const pan = (right, down) => moveTo({ x: camera.x + right / camera.scale, y: camera.y - down / camera.scale });

const KEYS = {
  ArrowLeft: () => pan(-80, 0),
  ArrowRight: () => pan(80, 0),
  ArrowUp: () => pan(0, -80),
  ArrowDown: () => pan(0, 80),
  "+": () => zoom(1.5),
  "=": () => zoom(1.5),
  "-": () => zoom(1 / 1.5),
};

/** Steer from `surface`. `hands` hears of clicks and hovering, and its `drag` may take a drag for itself. */
export function steer(surface, hands) {
  const pointers = new Map();
  let travelled = 0;
  const at = (event) => {
    const box = surface.getBoundingClientRect();
    return toPlane(event.clientX - box.left, event.clientY - box.top, box);
  };
  const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

  surface.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    surface.setPointerCapture(event.pointerId);
    if (!pointers.size) travelled = 0;
    pointers.set(event.pointerId, event);
  });
  surface.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return hands.hover(at(event), event);
    pointers.set(event.pointerId, event);
    travelled += apart(last, event);
    if (travelled <= CLICK_SLACK || hands.drag(at(event), at(last))) return;
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    pan((last.clientX - event.clientX) / pointers.size, (last.clientY - event.clientY) / pointers.size);
    if (other) zoom((apart(event, other) + 1) / (apart(last, other) + 1), at(event));
  });
  surface.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId)) return;
    if (travelled <= CLICK_SLACK) hands.click(at(event), event.pointerType === "touch" ? 20 : undefined, event);
    else hands.drop();
  });
  surface.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  surface.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || hands.hover());
  surface.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    zoom(Math.exp(-Math.min(Math.max(pixels, -300), 300) / 350), at(event));
  });
  surface.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Enter") hands.click([camera.x, camera.y], Infinity);
    else if (KEYS[event.key]) KEYS[event.key]();
    else return;
    event.preventDefault();
  });
}
