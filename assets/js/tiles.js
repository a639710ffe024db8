// The basemap: raster tiles under the network. A tile shows only once it has loaded, so the map is whole without.

import { camera, toScreen, windowOn } from "./camera.js";

const MOST_FAILURES = 3;
const DEEPEST_ZOOM = 19;

export class Tiles {
  images = new Map();
  reached = false;
  failures = 0;

  constructor(layer, template, onReached) {
    Object.assign(this, { layer, template, onReached });
  }

  /** Fetch the tiles in view. `origin` is the plane's origin in Web Mercator degrees; without one, clear. */
  cover(origin, size) {
    this.origin = origin;
    const possible = origin && this.template && (this.reached || this.failures < MOST_FAILURES);
    // Until one tile has loaded, ask for just that one: offline, every request is an error in the console.
    const wanted = possible ? this.inView(size).slice(0, this.reached ? undefined : 1) : [];
    const keys = new Set(wanted.map(String));
    const prune = () => {
      if (this.keys !== keys || [...keys].some((key) => !this.images.get(key).complete)) return;
      for (const [key, image] of this.images) if (!keys.has(key) && this.images.delete(key)) image.remove();
    };
    this.keys = keys;
    for (const tile of wanted) {
      const image = this.images.get(String(tile)) ?? this.request(tile);
      image.onerror = () => (this.failures++, prune());
      image.onload = () => {
        image.className = "loaded";
        prune();
        if (this.reached) return;
        this.reached = true;
        this.onReached();
      };
      this.layer.append(image);
    }
    prune();
    this.place(size);
  }

  inView(size) {
    const z = Math.min(Math.max(Math.ceil(Math.log2((camera.scale * 360) / 256) - 0.25), 0), DEEPEST_ZOOM);
    const box = windowOn(size);
    const index = (degrees) => Math.min(Math.max(Math.floor(((degrees + 180) / 360) * 2 ** z), 0), 2 ** z - 1);
    const [x0, y0] = this.origin;
    const tiles = [];
    for (let x = index(box.west + x0); x <= index(box.east + x0); x++) {
      for (let y = index(-box.north - y0); y <= index(-box.south - y0); y++) tiles.push([z, x, y]);
    }
    return tiles;
  }

  request([z, x, y]) {
    const image = Object.assign(new Image(), { alt: "", draggable: false, tile: [z, x, y] });
    // OpenStreetMap asks for a Referer; the origin alone keeps the view's address private.
    image.referrerPolicy = "origin";
    image.src = this.template.replace("{z}", z).replace("{x}", x).replace("{y}", y);
    this.images.set(String(image.tile), image);
    return image;
  }

  place(size) {
    for (const image of this.images.values()) {
      const [z, x, y] = image.tile;
      const span = 360 / 2 ** z;
      const corner = (column, row) =>
        toScreen(column * span - 180 - this.origin[0], 180 - row * span - this.origin[1], size).map(Math.round);
      const [[left, top], [right, bottom]] = [corner(x, y), corner(x + 1, y + 1)];
      image.style.cssText = `left:${left}px;top:${top}px;width:${right - left}px;height:${bottom - top}px`;
    }
  }
}
