/** The executors' part in growing trees: send each row down to its node, and tally it in that node's histogram. */
import { tallySize, weightOf } from "./splits.js";

/** A block of rows with each feature replaced by the number of its bin. The bins of one column lie together. */
export interface Binned {
  readonly rows: number;
  readonly bins: Uint8Array | Uint16Array;
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
}

/** What the trees are to learn from the rows of one block. */
export interface Lesson {
  readonly targets: Float64Array;
  /** For each tree, how many times each row is in its sample. */
  readonly copies: readonly Uint8Array[];
}

/** The part of a tree that leads to the nodes which a pass is to tally. */
export type Route = Fork | Destination;

interface Fork {
  readonly kind: "fork";
  readonly column: number;
  readonly bin: number;
  readonly left: Route | undefined;
  readonly right: Route | undefined;
}

export interface Destination {
  readonly kind: "destination";
  /** Where the node's histogram starts among those of the pass. */
  readonly start: number;
  /** The columns that the node may split on. */
  readonly columns: Int32Array;
}

export interface Pass {
  readonly routes: readonly (Route | undefined)[];
  readonly length: number;
  readonly bins: number;
  readonly classes: number;
}

export const columnOf = ({ rows, bins }: Binned, column: number): Binned["bins"] =>
  bins.subarray(column * rows, (column + 1) * rows);

/** Moves the rows that go left to the front, in order, and counts them. It has no branch for the CPU to guess wrong. */
function divide(rows: Int32Array, column: Binned["bins"], bin: number, spare: Int32Array): number {
  let lefts = 0;
  let rights = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    const goesRight = (bin - column[row]!) >>> 31;
    rows[lefts] = spare[rights] = row;
    lefts += 1 - goesRight;
    rights += goesRight;
  }
  rows.set(spare.subarray(0, rights), lefts);
  return lefts;
}

function sampledRows(copies: Uint8Array, into: Int32Array): Int32Array {
  let count = 0;
  for (let row = 0; row < copies.length; row++) {
    into[count] = row;
    count += -copies[row]! >>> 31;
  }
  return into.subarray(0, count);
}

function tally(into: Float64Array, pass: Pass, node: Destination, rows: Int32Array, sample: Sample): void {
  const { block, targets, copies } = sample;
  const { bins, weights } = block;
  const { classes } = pass;
  const size = tallySize(classes);
  for (let candidate = 0; candidate < node.columns.length; candidate++) {
    const start = node.start + candidate * pass.bins * size;
    const column = node.columns[candidate]! * block.rows;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i]!;
      const at = start + bins[column + row]! * size;
      const weight = weights ? weights[row]! * copies[row]! : copies[row]!;
      if (weights) into[at + size - 1]! += copies[row]!;
      if (classes > 0) into[at + (targets[row]! | 0)]! += weight;
      else {
        into[at]! += weight;
        into[at + 1]! += weight * targets[row]!;
      }
    }
  }
}

/** The rows of one block as one tree sees them. */
interface Sample {
  readonly block: Binned;
  readonly targets: Float64Array;
  readonly copies: Uint8Array;
}

/** The histograms of a pass, end to end, over the blocks of one partition. */
export function histogramsOf(pass: Pass, blocks: Iterable<[Binned, Lesson]>): Float64Array {
  const histograms = new Float64Array(pass.length);
  let isWeighted = false;
  for (const [block, { targets, copies }] of blocks) {
    isWeighted = block.weights !== undefined;
    const [all, spare] = [new Int32Array(block.rows), new Int32Array(block.rows)];
    const follow = (route: Route | undefined, rows: Int32Array, sample: Sample): void => {
      if (!route || rows.length === 0) return;
      if (route.kind === "destination") return tally(histograms, pass, route, rows, sample);
      const lefts = divide(rows, columnOf(block, route.column), route.bin, spare);
      follow(route.left, rows.subarray(0, lefts), sample);
      follow(route.right, rows.subarray(lefts), sample);
    };
    for (const [tree, route] of pass.routes.entries())
      if (route) follow(route, sampledRows(copies[tree]!, all), { block, targets, copies: copies[tree]! });
  }
  // With no weights, a tally's weight is also its count, so the loop over the rows does not keep both.
  const size = tallySize(pass.classes);
  for (let at = 0; !isWeighted && at < pass.length; at += size)
    histograms[at + size - 1] = weightOf(histograms, pass.classes, at);
  return histograms;
}
