/** Links in SVG: a line from partition to partition where they are few and the way is clear, and otherwise one line. */
import type { Link } from "./diagram.js";
import type { Box, Layout, Point } from "./layout.js";
import { h, type Markup } from "./markup.js";
import type { Cell } from "./paint.js";
import { type CardPainter, isNumbered } from "./svg-cards.js";

const isMade = ({ state }: Cell): boolean => state === "computed" || state === "running";
const middleOf = ({ x, width }: Box): number => x + width / 2;

/** Passes through each point going straight down. */
function curveThrough([first, ...others]: readonly Point[]): string {
  let from = first!;
  const segments = others.map((to) => {
    const halfway = (from.y + to.y) / 2;
    const segment = from.x === to.x ? `V${to.y}` : `C${from.x} ${halfway} ${to.x} ${halfway} ${to.x} ${to.y}`;
    from = to;
    return segment;
  });
  return `M${first!.x} ${first!.y}${segments.join("")}`;
}

function pairsOf({ from, to, kind, reads }: Link): readonly (readonly [to: number, from: number])[] {
  const all = Array.from({ length: to.partitions * from.partitions }, (_, i) => {
    return [Math.floor(i / from.partitions), i % from.partitions] as const;
  });
  if (kind !== "narrow") return all;
  return all.filter(([a, b]) =>
    reads ? reads.some(([own, first, last]) => own === a && first <= b && b <= last) : a === b,
  );
}

function isClear(top: Box, bottom: Box, layout: Layout): boolean {
  const [left, right] = [Math.min(top.x, bottom.x), Math.max(top.x, bottom.x) + top.width];
  return ![...layout.cards.values()].some(
    ({ x, y, width, height }) => y > top.y + top.height && y + height < bottom.y && x < right && x + width > left,
  );
}

export function drawLink(link: Link, route: readonly Point[], layout: Layout, painter: CardPainter): Markup[] {
  const { from, to, kind } = link;
  const [top, bottom] = [layout.cards.get(from.key)!, layout.cards.get(to.key)!];
  const [sources, targets] = [painter.cellsOf(from), painter.cellsOf(to)];
  const line = (points: readonly Point[], style: string, isLit: boolean): Markup =>
    h("path.link", { class: style + (isLit ? " lit" : ""), d: curveThrough(points) });
  const leaving = (x: number): Point => ({ x, y: top.y + top.height });
  const arriving = (x: number): Point => ({ x, y: bottom.y });

  if (kind === "broadcast" || !(isNumbered(from) && isNumbered(to) && isClear(top, bottom, layout))) {
    const points = [
      leaving(painter.middleOfRow(top)),
      ...(isClear(top, bottom, layout) ? [] : route),
      arriving(painter.middleOfRow(bottom)),
    ];
    return [line(points, `bundle ${kind}`, targets.some(isMade))];
  }
  const isLit = ([target, source]: readonly [number, number]): boolean =>
    isMade(targets[target]!) && sources[source]!.state !== "idle";
  const litOnTop = pairsOf(link).toSorted((a, b) => Number(isLit(a)) - Number(isLit(b)));
  return litOnTop.map(([target, source]) => {
    const [start, end] = [painter.cellBox(from, top, source), painter.cellBox(to, bottom, target)];
    const points = [
      { x: middleOf(start), y: start.y + start.height },
      leaving(middleOf(start)),
      arriving(middleOf(end)),
      { x: middleOf(end), y: end.y },
    ];
    return line(points, kind, isLit([target, source]));
  });
}
