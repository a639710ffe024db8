// One picture of the network: a canvas between the tiles and the marks.

import { camera, toScreen, windowOn } from "./camera.js";
import { drawNetwork } from "./draw.js";
import { labels } from "./labels.js";
import { drawMarks, marksLayer } from "./marks.js";
import { drawOverlay } from "./overlay.js";
import { Pen } from "./pen.js";
import { StreetNames } from "./streetnames.js";
import { Tiles } from "./tiles.js";

// Lines of these kinds glow under a street, which keeps its colour in sight.
const UNDERNEATH = ["picked", "lit", "hovered"];

/** Shift and scale a picture that was drawn from a `corner` to where the camera now has it. */
function carry(picture, corner, size) {
  if (!corner) return;
  const [left, top] = toScreen(corner.west, corner.north, size);
  const [shift, zoom] = [Math.hypot(left, top), camera.scale / corner.scale];
  picture.style.transform = shift < 0.01 && zoom === 1 ? "" : `translate(${left}px, ${top}px) scale(${zoom})`;
}

export class Pane {
  drawn = { nodes: [], links: [], diameters: [] };
  names = [];
  streetNames = new StreetNames();

  constructor(surface, tileUrl, onTilesReached) {
    const [tiles, plot] = surface.children;
    const [canvas, fading] = plot.children;
    Object.assign(this, { surface, plot, canvas, fading, under: marksLayer(), over: marksLayer() });
    this.tiles = new Tiles(tiles, tileUrl, onTilesReached);
    plot.before(this.under);
    plot.after(this.streetNames.canvas, this.over);
    this.measure();
  }

  /** Kept, because asking the page for a size makes it lay itself out. */
  measure() {
    this.size = { width: this.surface.clientWidth, height: this.surface.clientHeight };
  }

  /** Keep up with the camera. Until it is drawn again, the last picture is shifted and scaled. */
  follow(marks) {
    const { size } = this;
    if (!size.width) return;
    this.tiles.place(size);
    const under = ({ kind, course }) => course.length > 2 && UNDERNEATH.includes(kind);
    drawMarks(this.under, marks.filter(under), size);
    drawMarks(this.over, [...marks.filter((mark) => !under(mark)), ...this.names], size);
    carry(this.plot, this.corner, size);
    carry(this.streetNames.canvas, this.streetNames.corner, size);
  }

  paint(geometry, colours, shapes) {
    const { size, canvas } = this;
    if (!size.width) return;
    const [width, height] = [size.width, size.height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    Object.assign(this.plot.style, { width: `${size.width}px`, height: `${size.height}px` });
    const context = canvas.getContext("2d");
    context.setTransform(width / size.width, 0, 0, height / size.height, 0, 0);
    context.clearRect(0, 0, size.width, size.height);
    const pen = new Pen(context, windowOn(size), camera.scale);
    this.drawn = drawNetwork(pen, geometry, colours);
    drawOverlay(pen, shapes, colours.style);
    this.corner = { ...pen.box, scale: camera.scale };
  }

  /** The boxes of what lies over it. */
  cards(selector) {
    const { x, y } = this.surface.getBoundingClientRect();
    return [...document.querySelectorAll(selector)].map((card) => {
      const { left, right, top, bottom } = card.getBoundingClientRect();
      return { left: left - x, right: right - x, top: top - y, bottom: bottom - y };
    });
  }

  name(geometry, colours, favoured) {
    this.names = labels(geometry, colours, this.drawn, favoured, this.size, this.cards(".stage .card, .chips .chip"));
  }

  /** Let the present picture dissolve into the next one. */
  dissolve(duration) {
    const { canvas, fading } = this;
    Object.assign(fading, { width: canvas.width, height: canvas.height }).getContext("2d").drawImage(canvas, 0, 0);
    // Added up, the two do not dim on the way. Blending slows every frame, so it lasts no longer than it must.
    const adding = { visibility: "visible", mixBlendMode: "plus-lighter" };
    fading.animate(
      [
        { ...adding, opacity: 1 },
        { ...adding, opacity: 0 },
      ],
      duration,
    );
    this.plot.animate({ isolation: ["isolate", "isolate"] }, duration);
    canvas.animate({ opacity: [0, 1] }, duration);
  }
}
