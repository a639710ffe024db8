// One picture of the network: a Plotly figure between the tiles and the marks.
// While the camera moves, the last picture is only shifted and scaled; it is redrawn when the camera rests.

import { annotations } from "./annotations.js";
import { camera, toScreen, windowOn } from "./camera.js";
import { decode } from "./channel.js";
import { appendLine, chooseLines, chooseNodes, hottestFirst, MOST_WHOLE_LINKS } from "./detail.js";
import { drawMarks, marksLayer } from "./marks.js";
import { Tiles } from "./tiles.js";

/** A pane's bytes from the server, with the heat that decides size and order. */
export function readLevels(text, signed) {
  const levels = decode(text);
  const heat = signed ? levels.map((level) => Math.min(Math.abs(level - 128) * 2, 255)) : levels;
  return { levels, heat, order: hottestFirst(heat) };
}

export class Pane {
  notes = [];
  drawn = { nodes: [], links: [] };

  constructor(surface, settings, onTilesReached) {
    const [tiles, plot] = surface.children;
    Object.assign(this, { surface, plot, figure: settings.figure, marks: marksLayer(), notesLayer: marksLayer() });
    this.tiles = new Tiles(tiles, settings.tileUrl, onTilesReached);
    plot.after(this.notesLayer, this.marks);
  }

  get size() {
    return { width: this.surface.clientWidth, height: this.surface.clientHeight };
  }

  follow(marks) {
    const { size } = this;
    if (!size.width) return;
    this.tiles.place(size);
    drawMarks(this.notesLayer, this.notes, size);
    drawMarks(this.marks, marks, size);
    if (!this.corner) return;
    const [left, top] = toScreen(this.corner.west, this.corner.north, size);
    this.plot.style.transform = `translate(${left}px, ${top}px) scale(${camera.scale / this.corner.scale})`;
  }

  /** Draw `colours` (`{ nodes, links, style }`) on `geometry`. `layer` says which of the two get them. */
  async paint(geometry, colours, layer) {
    const { size } = this;
    if (!size.width) return;
    const box = windowOn(size);
    const { style } = colours;
    // Marks grow with the room between nodes, so that a village is not specks and a region not a blot.
    const spacing = geometry.spacing * camera.scale;
    const room = Math.min(Math.max(spacing / 14, 0.55), 6) ** 0.45;
    const roomy = spacing > (geometry.geographic ? 70 : 18);
    const [backdropTrace, linkTrace, nodeTrace] = this.figure.data;

    const backdrop = { ...backdropTrace, x: [], y: [] };
    const everyLine = new Uint32Array(geometry.backdrop.offsets.length - 1).keys();
    for (const k of chooseLines(geometry.backdrop, everyLine, box, camera.scale)) {
      appendLine(backdrop, geometry.backdrop, k, camera.scale);
    }

    // A line trace has one colour, so there is a trace for each band of levels.
    const bands = (layer === "nodes" ? [style.plain] : style.bands).map(({ color, width, heat }) => ({
      ...linkTrace,
      line: { color, width: Math.max(width * Math.min(room, 1.5) * geometry.thinning, 0.7) },
      meta: heat,
      x: [],
      y: [],
    }));
    const links = chooseLines(geometry.links, colours.links.order, box, camera.scale);
    for (const k of links) {
      const band = layer === "nodes" ? 0 : style.bandOf[colours.links.levels[k]];
      appendLine(bands[band], geometry.links, k, camera.scale, links.length > MOST_WHOLE_LINKS ? 4 : 0);
    }
    bands.sort((a, b) => a.meta - b.meta);

    const { levels, heat, order } = colours.nodes;
    const [smallest, most] = style.diameters[layer];
    const least = roomy && smallest ? Math.max(smallest, 4) : smallest;
    const nodes = most ? chooseNodes(geometry.nodes, order, box, camera.scale, 6 * Math.min(room, 1)) : [];
    const dots = {
      ...nodeTrace,
      x: nodes.map((i) => geometry.nodes[2 * i]),
      y: nodes.map((i) => geometry.nodes[2 * i + 1]),
      marker: {
        ...nodeTrace.marker,
        line: { ...nodeTrace.marker.line, width: roomy && least ? 0.7 : 0 },
        color: nodes.map((i) => style.colours[levels[i]]),
        size: nodes.map((i) => (least + (most - least) * (heat[i] / 255) ** style.contrast) * room ** 1.3),
      },
    };

    const { layout, config } = this.figure;
    const xaxis = { ...layout.xaxis, range: [box.west, box.east] };
    const yaxis = { ...layout.yaxis, range: [box.south, box.north] };
    // Plotly's default is twice the size whatever the screen, which is four times the work on most.
    const plotGlPixelRatio = Math.min(Math.max(devicePixelRatio, 1), 2);
    const data = [backdrop, ...bands, dots].filter((trace) => trace.x.length);
    this.drawn = { nodes, links };
    this.corner = { ...box, scale: camera.scale };
    this.plot.style.transform = "";
    this.notes = annotations(geometry, this.drawn, dots.marker.size, size);
    drawMarks(this.notesLayer, this.notes, size);
    await Plotly.react(this.plot, data, { ...layout, ...size, xaxis, yaxis }, { ...config, plotGlPixelRatio });
  }
}
