import { pace } from "../../../base/files/pacing.js";
import type { Cell } from "../../../core/shuffle/output-index.js";
import { widthOf } from "../logical/size.js";
import type { Exchange, ShuffleRead } from "../physical/plan.js";
import { type Adaptation, sum } from "./sizes.js";

/** Adding up this many cells for each bucket is too quick to hold up the event loop. */
const FEW_CELLS = 16;

/** Writes a shuffle, and gives a read of it that knows its sizes. */
export async function written(plan: Exchange, adaptation: Adaptation): Promise<ShuffleRead> {
  const { partitions, output, estimate } = plan;
  const index = await adaptation.write(plan);
  const width = widthOf(output);
  // Repeated strings are stored once, and what counts is the room that the rows will take.
  const roomOf = ({ rawBytes, records }: Cell): number => Math.max(rawBytes, records * width);
  const bytes: number[] = [];
  let rows = 0;
  for (let bucket = 0; bucket < partitions; bucket++) {
    const cells = index.cellsOf(bucket);
    bytes.push(sum(cells.map(roomOf)));
    rows += sum(cells.map(({ records }) => records));
    if (cells.length > FEW_CELLS) await pace();
  }
  const bytesByMap = (bucket: number): number[] => {
    const sizes = index.outputs.map(() => 0);
    for (const cell of index.cellsOf(bucket)) sizes[cell.map] = roomOf(cell);
    return sizes;
  };
  return { kind: "shuffleRead", child: plan, rows, bytes, bytesByMap, output, estimate };
}
