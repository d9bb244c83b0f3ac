/** What a picture says about each partition. The same diagram is painted for a moment, a job or a trace. */
import type { State } from "../scheduler/machine/state.js";
import type { Card } from "./diagram.js";
import type { Attributes } from "./markup.js";

/** From the least to the most remarkable, which is the one shown when a cell stands for many partitions. */
export const CELL_STATES = ["idle", "stored", "computed", "running", "lost", "failed"] as const;
export type CellState = (typeof CELL_STATES)[number];

export interface Cell {
  readonly state: CellState;
  /** Its records, in a trace. */
  readonly lines?: readonly string[] | undefined;
  /** Makes the cell a button with this label and these attributes. */
  readonly button?: { readonly label: string; readonly attributes: Attributes } | undefined;
}

export type Paint = (card: Card, partition: number) => Cell;

export const isStored = (state: State, { kind, id }: Pick<Card, "kind" | "id">, partition: number): boolean =>
  (kind === "rdd" ? state.blocks.get(id) : state.shuffles.get(id)?.outputs)?.has(partition) ?? false;

/** Shows what is cached, and which shuffle files exist. The shuffles in `written` count as whole. */
export const storedNow =
  (state: State, written?: ReadonlySet<number>): Paint =>
  (card, partition) => {
    const isWritten = card.kind === "shuffle" && written?.has(card.id);
    return { state: isWritten || isStored(state, card, partition) ? "stored" : "idle" };
  };
