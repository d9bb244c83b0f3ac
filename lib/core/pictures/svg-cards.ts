/** A card in SVG: what it is on the left, and a row of its partitions on the right. */
import { type Card, cardTitle, type Link } from "./diagram.js";
import type { Box, Size } from "./layout.js";
import { h, type Markup } from "./markup.js";
import { type Cell, CELL_STATES, type Paint } from "./paint.js";
import { clip, fileAndLine, plural } from "./wording.js";

/** Up to this many partitions each have a numbered cell. More share a strip of slivers. */
const MAX_NUMBERED = 8;
const SLIVERS = 32;
const MAX_RECORDS = 8;

const PADDING = 10;
const GAP = 6;
const CELL = { width: 30, height: 26 };
const STRIP_WIDTH = 160;
const LINE_HEIGHT = 14;
/** Nothing can measure text here, so these are the widths of a character in the widest likely font. */
const CHARACTER = { title: 8.6, code: 6.7 };

export const isNumbered = (card: Card): boolean => card.partitions <= MAX_NUMBERED;

const titleOf = (card: Card): string => clip(card.title, 36);

/** The lines under the title, each with its class. */
function notesOf(card: Card, named: readonly Link[]): [text: string, style: string][] {
  const notes: [string | false | undefined, string][] = [
    [card.callSite && clip(fileAndLine(card.callSite), 36), "muted"],
    [
      !isNumbered(card) && !card.partitioner && plural(card.partitions, card.kind === "rdd" ? "partition" : "file"),
      "muted",
    ],
    ...named
      .filter(({ to }) => to === card)
      .map(({ from }): [string, string] => [`wide, from stage ${from.id}`, "partitioner"]),
    [card.partitioner, "partitioner"],
    [card.storageLevel, "level"],
  ];
  return notes.flatMap(([text, style]) => (text ? [[text, style]] : []));
}

function shortened(lines: readonly string[]): string[] {
  const hidden = lines.length - MAX_RECORDS + 1;
  const shown = hidden > 1 ? [...lines.slice(0, MAX_RECORDS - 1), `and ${hidden} more`] : lines;
  return shown.map((line) => clip(line, 32));
}

function cellsOf(card: Card, paint: Paint): Cell[] {
  const cells = Array.from({ length: card.partitions }, (_, partition) => paint(card, partition));
  if (isNumbered(card)) return cells.map((cell) => ({ ...cell, lines: cell.lines && shortened(cell.lines) }));
  const count = Math.min(SLIVERS, cells.length);
  return Array.from({ length: count }, (_, i) => {
    const shared = cells.slice(Math.floor((i * cells.length) / count), Math.floor(((i + 1) * cells.length) / count));
    const state = CELL_STATES.findLast((one) => shared.some((cell) => cell.state === one))!;
    return { state, button: shared.length === 1 ? shared[0]!.button : undefined };
  });
}

const longest = (texts: readonly string[]): number => Math.max(0, ...texts.map(({ length }) => length));

/** Measures and draws cards. All have one width, so that a partition runs straight down a stage. */
export class CardPainter {
  readonly #cells: ReadonlyMap<Card, readonly Cell[]>;
  readonly #labelWidth: number;
  readonly #cellWidth: number;
  readonly #rowWidth: number;

  /** `named` are the links that have no line, and are noted on their cards. */
  constructor(
    cards: readonly Card[],
    paint: Paint,
    private readonly named: readonly Link[],
  ) {
    this.#cells = new Map(cards.map((card) => [card, cellsOf(card, paint)]));
    const records = [...this.#cells.values()].flat().flatMap(({ lines }) => lines ?? []);
    const titles = longest(cards.map((card) => `${titleOf(card)} #${card.id}`));
    const notes = longest(cards.flatMap((card) => notesOf(card, named)).map(([text]) => text));
    this.#labelWidth = Math.ceil(Math.max(titles * CHARACTER.title, notes * CHARACTER.code)) + 2 * PADDING;
    this.#cellWidth = Math.max(CELL.width, 2 * Math.ceil((longest(records) * CHARACTER.code) / 2 + GAP));
    this.#rowWidth = Math.max(0, ...cards.map((card) => this.#widthOfRow(card)));
  }

  cellsOf(card: Card): readonly Cell[] {
    return this.#cells.get(card)!;
  }

  sizeOf(card: Card): Size {
    const label = 28 + notesOf(card, this.named).length * LINE_HEIGHT;
    return { width: this.#labelWidth + this.#rowWidth + PADDING, height: Math.max(label, this.#cellHeight(card) + 14) };
  }

  middleOfRow(box: Box): number {
    return box.x + this.#labelWidth + this.#rowWidth / 2;
  }

  cellBox(card: Card, box: Box, index: number): Box {
    const height = this.#cellHeight(card);
    const pitch = isNumbered(card) ? this.#cellWidth + GAP : STRIP_WIDTH / this.cellsOf(card).length;
    const left = box.x + this.#labelWidth + (this.#rowWidth - this.#widthOfRow(card)) / 2;
    const width = isNumbered(card) ? this.#cellWidth : Math.floor(pitch - 1);
    return { x: Math.round(left + index * pitch), y: box.y + (box.height - height) / 2, width, height };
  }

  drawFace(card: Card, box: Box): Markup {
    const notes = notesOf(card, this.named);
    const [x, y] = [box.x + PADDING, box.y + (box.height - notes.length * LINE_HEIGHT) / 2 + 4];
    return h(
      "g",
      h("rect.card", { ...box, rx: 8, class: card.kind === "shuffle" ? "shuffle" : card.storageLevel && "persisted" }),
      h("text", { x, y }, h("tspan.title", titleOf(card)), card.kind === "rdd" && h("tspan.muted", ` #${card.id}`)),
      notes.map(([text, style], i) => h("text.code", { x, y: y + (i + 1) * LINE_HEIGHT + 1, class: style }, text)),
    );
  }

  drawCells(card: Card, box: Box): Markup {
    const cells = this.cellsOf(card).map(({ state, lines, button }, index) => {
      const cell = this.cellBox(card, box, index);
      const middle = { x: cell.x + cell.width / 2, y: cell.y + cell.height / 2 + 4 };
      const text = lines
        ? lines.map((line, i) => h("text.code", { x: cell.x + GAP, y: cell.y + 17 + i * LINE_HEIGHT }, line))
        : h("text.number", middle, state === "lost" ? "✕" : index);
      const pressable = button && { ...button.attributes, role: "button", tabindex: 0, "aria-label": button.label };
      return h(
        "g.cell",
        { class: lines ? `${state} records` : state, ...pressable },
        button && h("title", button.label),
        h("rect", { ...cell, rx: isNumbered(card) ? 5 : 1 }),
        isNumbered(card) && text,
      );
    });
    return h("g", { "data-card": cardTitle(card) }, cells);
  }

  #widthOfRow(card: Card): number {
    return isNumbered(card) ? card.partitions * (this.#cellWidth + GAP) - GAP : STRIP_WIDTH;
  }

  #cellHeight(card: Card): number {
    const lines = Math.max(1, ...this.cellsOf(card).map((cell) => cell.lines?.length ?? 0));
    return CELL.height + (lines - 1) * LINE_HEIGHT;
  }
}
