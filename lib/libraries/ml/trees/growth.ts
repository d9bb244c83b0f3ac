/**
 * The driver's part in growing trees. They grow together, a level at a time: one pass over the rows gives a histogram
 * for every node that may still split, and each of those then takes its best split.
 */
import { type ActionOptions, type RDD, Session } from "../../../index.js";
import { choose, type Random } from "../random.js";
import { added, merged } from "../statistics/totals.js";
import { type Binning, columnsOf } from "./bins.js";
import { type Binned, type Destination, histogramsOf, type Lesson, type Route } from "./histograms.js";
import { bestSplit, isPure, type SplitRules, tallySize, totalOf, weightOf } from "./splits.js";
import { LEAF, likeliest, type Tree } from "./tree.js";

/** The rows to learn from, and the rules for growing. */
export interface Ground extends SplitRules {
  readonly blocks: RDD<Binned>;
  readonly binning: Binning;
  readonly numFeatures: number;
  readonly featuresPerNode: number;
  readonly maxDepth: number;
  readonly random: Random;
  readonly options: ActionOptions;
}

/** A node of a growing tree. */
export interface Bud {
  readonly depth: number;
  tally: Float64Array;
  split?: { readonly column: number; readonly bin: number; readonly gain: number; left: Bud; right: Bud } | undefined;
}

/** A level whose histograms have more numbers than this takes several passes. */
const PASS_LENGTH = 1 << 21;

function routeTo(destinations: ReadonlyMap<Bud, Destination>, bud: Bud): Route | undefined {
  if (!bud.split) return destinations.get(bud);
  const { column, bin } = bud.split;
  const [left, right] = [routeTo(destinations, bud.split.left), routeTo(destinations, bud.split.right)];
  return (left ?? right) && { kind: "fork", column, bin, left, right };
}

/** Draws the columns that a node may split on. */
function candidatesOf({ binning, numFeatures, featuresPerNode, random }: Ground): () => Int32Array {
  const columnOf = columnsOf(binning, numFeatures);
  const varying = (columns: Int32Array): Int32Array =>
    columns.some(Boolean) ? columns.filter(Boolean) : Int32Array.of(0);
  const all = varying(columnOf);
  if (featuresPerNode === numFeatures) return () => all;
  return () => varying(Int32Array.from(choose(random, featuresPerNode, numFeatures), (feature) => columnOf[feature]!));
}

/** Splits a node if it can, and gives the children that may split in their turn. */
function sprout(ground: Ground, bud: Bud, columns: Int32Array, histogram: Float64Array): Bud[] {
  const { binning, classes, maxDepth } = ground;
  bud.tally = totalOf(histogram, binning.bins, tallySize(classes));
  const best = bud.depth < maxDepth ? bestSplit(histogram, binning.bins, ground) : undefined;
  if (!best) return [];
  const depth = bud.depth + 1;
  const [left, right] = [
    { depth, tally: best.left },
    { depth, tally: best.right },
  ];
  bud.split = { column: columns[best.candidate]!, bin: best.bin, gain: best.gain, left, right };
  const maySplit = ({ tally }: Bud): boolean =>
    tally.at(-1)! >= 2 * ground.minInstancesPerNode && !isPure(tally, classes);
  return depth < maxDepth ? [left, right].filter(maySplit) : [];
}

/** Takes back each split whose two sides predict the same class. */
function prune(bud: Bud, classes: number): void {
  if (!bud.split) return;
  const { left, right } = bud.split;
  prune(left, classes);
  prune(right, classes);
  const classOf = ({ tally }: Bud): number => likeliest([...tally.subarray(0, classes)]);
  if (!left.split && !right.split && classOf(left) === classOf(right)) bud.split = undefined;
}

/** Grows `count` trees, and gives their roots. A tree whose sample came out empty has learned nothing, and is left out. */
export async function grow(ground: Ground, lessons: RDD<Lesson>, count: number): Promise<Bud[]> {
  const { blocks, classes, options, binning } = ground;
  const { bins } = binning;
  const [rows, candidates, perColumn] = [blocks.zip(lessons), candidatesOf(ground), bins * tallySize(classes)];
  const roots = Array.from({ length: count }, (): Bud => ({ depth: 0, tally: new Float64Array() }));
  const waiting = [...roots];
  for (let next = 0; next < waiting.length;) {
    const destinations = new Map<Bud, Destination>();
    let length = 0;
    while (next < waiting.length && length < PASS_LENGTH) {
      const columns = candidates();
      destinations.set(waiting[next++]!, { kind: "destination", start: length, columns });
      length += columns.length * perColumn;
    }
    const routes = roots.map((root) => routeTo(destinations, root));
    const pass = Session.of(blocks).broadcast({ routes, length, bins, classes });
    const parts = rows.mapPartitions((some) => [histogramsOf(pass.value, some)]);
    const sums = await merged(parts, length, added, options);
    for (const [bud, { start, columns }] of destinations)
      waiting.push(...sprout(ground, bud, columns, sums.subarray(start, start + columns.length * perColumn)));
  }
  if (classes > 0) for (const root of roots) prune(root, classes);
  return roots.filter(({ tally }) => weightOf(tally, classes) > 0);
}

/** The finished tree, which reads features. With `onBins`, it reads a row's bins instead. */
export function treeOf(root: Bud, { binning, classes }: Ground, onBins = false): Tree {
  const buds = [root];
  const lefts: number[] = [];
  for (const { split } of buds) lefts.push(split ? buds.push(split.left, split.right) - 2 : 0);
  const featureOf = (column: number): number => (onBins ? column : binning.features[column]!);
  const thresholdOf = (column: number, bin: number): number =>
    onBins ? bin : binning.thresholds[column * binning.stride + bin]!;
  return {
    features: Int32Array.from(buds, ({ split }) => (split ? featureOf(split.column) : LEAF)),
    thresholds: Float64Array.from(buds, ({ split }) => (split ? thresholdOf(split.column, split.bin) : 0)),
    lefts: Int32Array.from(lefts),
    gains: Float64Array.from(buds, ({ split, tally }) => (split ? split.gain * weightOf(tally, classes) : 0)),
    outputs: Float64Array.from(
      buds.flatMap(({ tally }) => (classes > 0 ? [...tally.subarray(0, classes)] : tally[1]! / tally[0]!)),
    ),
  };
}
