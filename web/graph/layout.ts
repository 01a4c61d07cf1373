import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';

export const BOX_WIDTH = 250;
const ROW_GAP = 30;
/** An edge runs straight for this long before it meets a row, to make room for its arrow. */
const APPROACH = 7;

export interface Shape {
  readonly name: string;
  readonly height: number;
  readonly inputs: readonly string[];
  readonly sideInputs: readonly string[];
}

interface Placed {
  readonly left: number;
  readonly top: number;
  readonly height: number;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  /** In the order of the shapes. */
  readonly boxes: readonly Placed[];
  readonly edges: readonly { readonly path: string; readonly side: boolean }[];
}

interface Point {
  readonly x: number;
  readonly y: number;
}

/** An SVG path that passes each point straight downwards. */
function curveThrough(points: readonly Point[]): string {
  const pieces = points.map(({ x, y }, index) => {
    const last = points[index - 1];
    if (!last) return `M${x} ${y}`;
    const middle = (last.y + y) / 2;
    return `C${last.x} ${middle} ${x} ${middle} ${x} ${y}`;
  });
  return pieces.join('');
}

/** Lays a graph out from top to bottom, which suits a narrow screen and long names. */
export function draw(shapes: readonly Shape[]): Drawing {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ nodesep: 14, edgesep: 14, ranksep: ROW_GAP });

  // Dagre keeps ids as the keys of objects, where a name such as `constructor` is not safe.
  const ids = new Map(shapes.map(({ name }, index) => [name, `step ${index}`]));
  const idOf = (name: string) => ids.get(name) ?? '';
  const links = shapes.flatMap(({ name, inputs, sideInputs }) =>
    [...new Set([...inputs, ...sideInputs])].map((source) => ({
      from: idOf(source),
      to: idOf(name),
      side: !inputs.includes(source),
    })),
  );
  for (const { name, height } of shapes) graph.setNode(idOf(name), { width: BOX_WIDTH, height });
  for (const { from, to } of links) graph.setEdge(from, to, {});
  layout(graph);

  const nodes = graph.nodes().map((id) => ({ x: 0, y: 0, ...graph.node(id) }));
  const rowHeights = new Map<number, number>();
  for (const { y, height } of nodes) rowHeights.set(y, Math.max(height, rowHeights.get(y) ?? 0));

  // An edge bends only between rows, so that it passes behind no other box.
  function route(from: string, to: string): Point[] {
    const between = (graph.edge(from, to).points ?? []).slice(1, -1);
    const stops = [graph.node(from), ...between, graph.node(to)];
    const points = stops.flatMap(({ x = 0, y = 0 }) => {
      const height = rowHeights.get(y);
      if (height === undefined) return [];
      return [y - height / 2 - APPROACH, y, y + height / 2].map((y) => ({ x, y }));
    });
    // It runs from centre to centre, with its ends hidden behind the boxes.
    return points.slice(1, -1);
  }

  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    boxes: nodes.map(({ x, y, height }) => ({
      left: x - BOX_WIDTH / 2,
      top: y - height / 2,
      height,
    })),
    edges: links.map(({ from, to, side }) => ({ path: curveThrough(route(from, to)), side })),
  };
}
