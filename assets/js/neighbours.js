// In a graph without geography, the links of a picked node are lost among the others unless they are lit.

/** The marks that light a node's links and neighbours, and those nodes with the hottest first. */
export function neighbourhood(item, { ends }, { heat, nodes: levels, style }) {
  const node = Number(item.slice(1));
  const links = [];
  const others = new Set();
  for (let p = 0; p < ends.length; p++) {
    if (ends[p] !== node) continue;
    links.push(`l${p >> 1}`);
    if (ends[p ^ 1] !== node) others.add(ends[p ^ 1]);
  }
  const neighbours = [...others].sort((a, b) => heat[b] - heat[a]);
  const nodes = [node, ...neighbours];
  // The map fades behind them, so the dots bring their colours along.
  const dots = nodes.map((i) => ({
    kind: "neighbour",
    item: `n${i}`,
    fill: style.bands[style.bandOf[levels[i]]].fill,
  }));
  return { marks: [{ kind: "neighbour", items: links }, ...dots.reverse()], nodes };
}
