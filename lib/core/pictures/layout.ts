/** Places the cards of a diagram from top to bottom, with dagre. */
import { Graph, layout } from "@dagrejs/dagre";
import { BoundedCache } from "../closure/bounded-cache.js";
import type { Card, Diagram } from "./diagram.js";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** `x` and `y` are its top left corner. */
export type Box = Point & Size;

export interface Layout extends Size {
  readonly cards: ReadonlyMap<string, Box>;
  readonly stages: ReadonlyMap<number, Box>;
  /** For each link, the points on its way around other cards. */
  readonly routes: readonly (readonly Point[])[];
}

const MARGIN = 12;
const PADDING = 12;
const GAP = 16;
/** Dagre leaves no room for a cluster's title, or for lines that cross or meet, so the layout is stretched there. */
const ROOM = { forTitle: 18, betweenStages: 14, forMeeting: 16 };

const remembered = new BoundedCache<Layout>(16);

/** A live page draws one diagram many times, in changing colours, so the last few layouts are kept. */
export function layOut(diagram: Diagram, sizeOf: (card: Card) => Size): Layout {
  const key = JSON.stringify([
    diagram.cards.map((card) => [card.key, sizeOf(card)]),
    diagram.links.map(({ from, to }) => [from.key, to.key]),
  ]);
  return remembered.get(key, () => arrange(diagram, sizeOf));
}

function arrange({ stages, cards, links }: Diagram, sizeOf: (card: Card) => Size): Layout {
  const graph = new Graph({ compound: true }).setGraph({ ranksep: 18, nodesep: GAP, edgesep: GAP });
  for (const { id } of stages) graph.setNode(`stage ${id}`, {});
  for (const card of cards) graph.setNode(card.key, { ...sizeOf(card) }).setParent(card.key, `stage ${card.stage}`);
  for (const { from, to, kind } of links) graph.setEdge(from.key, to.key, { weight: kind === "narrow" ? 4 : 1 });
  layout(graph);

  const laidOut = (name: string): Box => graph.node(name) as Box;
  const tops = [...new Set(stages.map(({ id }) => laidOut(`stage ${id}`)).map(({ y, height }) => y - height / 2))];
  const meetings = cards.filter((card) => links.filter(({ to }) => to === card).length > 1);
  const meetingRows = [...new Set(meetings.map(({ key }) => laidOut(key).y))];
  const stretched = (y: number): number =>
    y +
    tops.filter((top) => top < y).length * (ROOM.forTitle + ROOM.betweenStages) +
    meetingRows.filter((row) => row <= y).length * ROOM.forMeeting;

  const placed = cards.map((card) => {
    const { x, y, width, height } = laidOut(card.key);
    return { card, box: { x: x - width / 2, y: stretched(y) - height / 2, width, height } };
  });
  // Dagre leaves a card a little to the side of its parent when a link passes near. A straight line reads better.
  const boxes = new Map(placed.map(({ card, box }) => [card, box]));
  for (const { from, to, kind } of links) {
    const [parent, child] = [boxes.get(from)!, boxes.get(to)!];
    if (kind === "narrow" && Math.abs(parent.x - child.x) < GAP) child.x = parent.x;
  }
  const frames = stages.map(({ id }) => {
    const inside = around(placed.filter(({ card }) => card.stage === id).map(({ box }) => box));
    const [width, height] = [inside.width + 2 * PADDING, inside.height + 2 * PADDING + ROOM.forTitle];
    return { id, box: { x: inside.x - PADDING, y: inside.y - PADDING - ROOM.forTitle, width, height } };
  });
  const routes = links.map(({ from, to }) =>
    (graph.edge(from.key, to.key) as { points: Point[] }).points
      .slice(1, -1)
      .map(({ x, y }) => ({ x, y: stretched(y) })),
  );

  const everything = [...frames.map(({ box }) => box), ...routes.flat().map((at) => ({ ...at, width: 0, height: 0 }))];
  const centred = centring(everything);
  const all = around(everything.map(centred));
  const moved = <P extends Point>(at: P): P => ({
    ...at,
    x: Math.round(centred(at).x - all.x + MARGIN),
    y: Math.round(at.y - all.y + MARGIN),
  });
  return {
    width: Math.ceil(all.width) + 2 * MARGIN,
    height: Math.ceil(all.height) + 2 * MARGIN,
    cards: new Map(placed.map(({ card, box }) => [card.key, moved(box)])),
    stages: new Map(frames.map(({ id, box }) => [id, moved(box)])),
    routes: routes.map((route) => route.map(moved)),
  };
}

/** Dagre sets each round of a loop further to one side. If it saves much width, this centres each row of stages. */
function centring(boxes: readonly Box[]): <P extends Point>(at: P) => P {
  const rows: Box[] = [];
  for (const box of boxes.toSorted((a, b) => a.y - b.y)) {
    const last = rows.at(-1);
    const startsRow = !last || (box.height > 0 && box.y > last.y + last.height);
    rows.push(startsRow ? box : around([rows.pop()!, box]));
  }
  if (rows.some(({ width }) => width > 0.75 * around(rows).width)) return (at) => at;
  return (at) => {
    const { x, width } = rows.findLast(({ y }) => y <= at.y)!;
    return { ...at, x: at.x - x - width / 2 };
  };
}

function around(boxes: readonly Box[]): Box {
  const least = (edge: (box: Box) => number): number => boxes.reduce((min, box) => Math.min(min, edge(box)), Infinity);
  const [x, y] = [least((box) => box.x), least((box) => box.y)];
  return { x, y, width: -least((box) => -box.x - box.width) - x, height: -least((box) => -box.y - box.height) - y };
}
