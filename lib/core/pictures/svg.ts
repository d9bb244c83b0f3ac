/** A diagram as SVG, for a page or as a file of its own. */
import type { StageInfo } from "../scheduler/events.js";
import { type Card, cardTitle, CUT_NOTE, type Diagram, type Link, stageTitle } from "./diagram.js";
import { layOut, type Size } from "./layout.js";
import { type Content, h, type Markup, render } from "./markup.js";
import type { CellState, Paint } from "./paint.js";
import { DARK, LIGHT } from "./palette.js";
import { CardPainter } from "./svg-cards.js";
import { drawLink } from "./svg-links.js";
import { SVG_SHAPES, svgColours } from "./svg-style.js";

export interface Drawing {
  readonly diagram: Diagram;
  readonly paint: Paint;
  /** What the colours mean here. Those that the picture does not use are left out. */
  readonly legend: Partial<Record<CellState, string>>;
  readonly isSkipped?: (stage: StageInfo) => boolean;
  /** By stage, how many later rounds of a loop it stands for. */
  readonly hidden?: ReadonlyMap<number, number> | undefined;
  readonly linkTo?: (stage: StageInfo) => string;
}

const LEGEND = { margin: 14, lineHeight: 22, character: 6.9, sample: 21, gap: 12, roomForWide: 60 };

/** The entries flow like words, in as many lines as they need. */
function drawLegend(
  entries: readonly [sample: Content, text: string][],
  { width, height }: Size,
): Size & { body: Content } {
  let [x, y, widest] = [LEGEND.margin, height, width];
  const body = entries.map(([sample, text]) => {
    const length = LEGEND.sample + Math.ceil(text.length * LEGEND.character);
    const needed = text === "narrow" ? length + LEGEND.roomForWide : length;
    if (x > LEGEND.margin && x + needed > width) [x, y] = [LEGEND.margin, y + LEGEND.lineHeight];
    const entry = h(
      "g",
      { transform: `translate(${x} ${y})` },
      sample,
      h("text.muted", { x: LEGEND.sample, y: 12 }, text),
    );
    widest = Math.max(widest, x + length);
    x += length + LEGEND.gap;
    return entry;
  });
  return { body, width: widest, height: y + LEGEND.lineHeight + 6 };
}

function legendEntries({ diagram, legend }: Drawing, painter: CardPainter): [Content, string][] {
  const used = new Set<string>(diagram.cards.flatMap((card) => painter.cellsOf(card).map(({ state }) => state)));
  const swatch = (state: string): Markup => h("g", { class: state }, h("rect", { width: 16, height: 16, rx: 4 }));
  const entries = Object.entries(legend)
    .filter(([state]) => used.has(state))
    .map(([state, text]): [Content, string] => [swatch(state), text]);
  for (const [kind, d] of [
    ["narrow", "M8 0V16"],
    ["wide", "M1 0L15 16M15 0L1 16M1 0V16M15 0V16"],
    ["broadcast", "M8 0V16"],
  ] as const) {
    if (diagram.links.some((link) => link.kind === kind)) entries.push([h("path.link", { class: kind, d }), kind]);
  }
  return diagram.isCut ? [...entries, [h("text", { y: 12 }, "…"), CUT_NOTE]] : entries;
}

const MAX_READERS = 2;

/** Every round of an iterative job may read one shuffle. Its later readers name it, to spare a line down the whole page. */
function namedLinks({ links }: Diagram): Link[] {
  const wide = links.filter(({ kind }) => kind === "wide");
  return wide.filter((link) => wide.filter(({ from }) => from === link.from).indexOf(link) >= MAX_READERS);
}

function draw(drawing: Drawing): Size & { body: Content } {
  const { paint, isSkipped, linkTo, hidden } = drawing;
  const named = namedLinks(drawing.diagram);
  const diagram = { ...drawing.diagram, links: drawing.diagram.links.filter((link) => !named.includes(link)) };
  const painter = new CardPainter(diagram.cards, paint, named);
  const layout = layOut(diagram, (card) => painter.sizeOf(card));
  const boxOf = (card: Card) => layout.cards.get(card.key)!;

  const stages = diagram.stages.map((stage) => {
    const box = layout.stages.get(stage.id)!;
    const skipped = isSkipped?.(stage) && "skipped";
    const title = h(
      "text",
      { x: box.x + 14, y: box.y + 20 },
      h("tspan.stage-title", stageTitle(stage)),
      skipped && h("tspan.muted", " · skipped"),
      hidden?.has(stage.id) && h("tspan.partitioner", ` · and ${hidden.get(stage.id)} more like it`),
    );
    return [
      h("rect.stage", { ...box, rx: 12, class: skipped }),
      linkTo ? h("a", { href: linkTo(stage) }, title) : title,
    ];
  });
  // `--depth` runs from 0 at the top to 1 at the bottom. A page may use it to reveal the picture in order.
  const atDepth = (card: Card, content: Content): Markup =>
    h("g", { style: `--depth:${(boxOf(card).y / layout.height).toFixed(2)}` }, content);
  const legend = drawLegend(legendEntries(drawing, painter), layout);
  const body = [
    stages,
    diagram.cards.map((card) => painter.drawFace(card, boxOf(card))),
    diagram.links.map((link, i) => atDepth(link.to, drawLink(link, layout.routes[i]!, layout, painter))),
    diagram.cards.map((card) => atDepth(card, painter.drawCells(card, boxOf(card)))),
    legend.body,
  ];
  return { ...legend, body };
}

const nameOf = ({ cards }: Diagram): string => `The lineage of ${cardTitle(cards.at(-1)!)}`;

/** For a page that has the style already. It grows and shrinks with the page's text. */
export function inlineSvg(drawing: Drawing): Markup {
  const { width, height, body } = draw(drawing);
  const attributes = { viewBox: `0 0 ${width} ${height}`, style: `--width:${width};--height:${height}` };
  return h("svg.lineage", { ...attributes, role: "group", "aria-label": nameOf(drawing.diagram) }, body);
}

/** A whole file, which follows the reader's light or dark setting. */
export function toSvg(drawing: Drawing): string {
  const { width, height, body } = draw(drawing);
  const svg = h(
    "svg.lineage",
    { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}`, role: "img" },
    h("title", nameOf(drawing.diagram)),
    h("style", `\n${SVG_SHAPES}${svgColours(LIGHT)}@media (prefers-color-scheme: dark) {\n${svgColours(DARK)}}\n`),
    h("rect.paper", { width, height, rx: 12 }),
    body,
  );
  return `${render(svg)}\n`;
}
