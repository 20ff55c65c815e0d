import { Graph, layout } from "@dagrejs/dagre";

/** Layout runs on the page's own thread, and past this it would be felt. */
export const maxDrawnEdges = 200;

export interface Vector {
  x: number;
  y: number;
}
export interface Size {
  width: number;
  height: number;
}
export interface Box extends Size {
  id: string;
}
export interface Link {
  from: string;
  to: string;
  /** Its lines. */
  label: string[];
  /** It only guides the layout. */
  isHidden?: boolean;
}
/** Positions are of centres. */
export type PlacedBox = Box & Vector;
export type PlacedLink = Link & Vector & Size & { points: Vector[] };

/** Of the pictures' monospaced type. */
export function textWidth(columns: number): number {
  return columns * 7.25;
}

/** Breaks after a conjunct or a comma where it can, and ends in "…" if the text does not fit. */
export function wrap(text: string, columns: number, maxLines: number): string[] {
  const lines: string[] = [];
  let rest = text;
  while (rest.length > columns && lines.length < maxLines - 1) {
    const start = rest.slice(0, columns + 1);
    const end = (/^.*[∧∨,] /u.exec(start) ?? /^.* /u.exec(start))?.[0].length ?? columns;
    lines.push(rest.slice(0, end).trimEnd());
    rest = rest.slice(end);
  }
  return [...lines, rest.length > columns ? `${rest.slice(0, columns - 1)}…` : rest];
}

export function layOut<Own extends Link>(
  boxes: Box[],
  links: Own[],
  direction: "TB" | "LR",
): Size & { boxes: PlacedBox[]; links: (Own & PlacedLink)[] } {
  const graph = new Graph({ multigraph: true });
  const size = {
    rankdir: direction,
    nodesep: direction === "TB" ? 14 : 34,
    edgesep: 10,
    ranksep: direction === "TB" ? 26 : 90,
    marginx: 14,
    marginy: 14,
    width: 0,
    height: 0,
  };
  graph.setGraph(size);
  // Names go in as numbers, since the library keeps them as the keys of plain objects.
  const numbers = new Map(boxes.map(({ id }, index) => [id, String(index)]));
  const placedBoxes = boxes.map((box) => ({ ...box, x: 0, y: 0 }));
  const placedLinks = links.map((link) => ({
    ...link,
    x: 0,
    y: 0,
    points: [],
    width: textWidth(Math.max(0, ...link.label.map(({ length }) => length))),
    height: 14 * link.label.length,
    labelpos: "c",
  }));
  placedBoxes.forEach((box, index) => graph.setNode(String(index), box));
  placedLinks.forEach((link, index) =>
    graph.setEdge(numbers.get(link.from) ?? "", numbers.get(link.to) ?? "", link, String(index)),
  );
  if (boxes.length > 0) layout(graph);
  return {
    width: size.width,
    height: size.height,
    boxes: placedBoxes.sort((a, b) => a.y - b.y || a.x - b.x),
    links: placedLinks.filter(({ isHidden }) => !isHidden),
  };
}

/** A smooth path that starts and ends at the outer points. */
export function curveThrough(points: Vector[]): string {
  return points
    .map(({ x, y }, index) => {
      const next = points[index + 1];
      if (index === 0 || !next) return `${index === 0 ? "M" : "L"}${x},${y}`;
      const previous = points[index - 1] ?? next;
      return `L${(previous.x + x) / 2},${(previous.y + y) / 2}Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}`;
    })
    .join("");
}
