/** Trains a forest, whose trees grow side by side, or boosted trees, each of which corrects those before it. */
import { type ActionOptions, type DataFrame, type RDD, StorageLevel } from "../../../index.js";
import { emptyInput, type Training, withBlocks } from "../base/blocks.js";
import { badValue } from "../base/vector.js";
import { type Random, randomOf } from "../random.js";
import { binned, binningOf } from "./bins.js";
import { type Ground, grow, treeOf } from "./growth.js";
import type { Binned, Lesson } from "./histograms.js";
import { featuresPerNode, type GrowthSettings } from "./params.js";
import { LEAF, type Tree } from "./tree.js";

/** What a model of trees has learned. This is its stored form. */
export interface Ensemble {
  readonly numFeatures: number;
  /** It is 0 for regression. */
  readonly numClasses: number;
  readonly trees: readonly Tree[];
  readonly treeWeights: readonly number[];
}

interface Job<S> {
  readonly stage: string;
  readonly frame: DataFrame;
  readonly settings: GrowthSettings & S;
  readonly options: ActionOptions;
}

/** More classes than this are surely a column of ids or amounts, and their histograms would fill the memory. */
const MOST_CLASSES = 1000;
/** A lost partition is computed again from no further back than this, and so a lineage stays this short. */
const TREES_BETWEEN_CHECKPOINTS = 20;

async function classesIn(
  { blocks }: Training,
  { stage, settings, options }: Job<unknown>,
  most: number,
): Promise<number> {
  const place = { stage, column: settings.labelCol };
  const advice = `A label must be a whole number from 0 to ${most - 1}. Number the classes with a StringIndexer.`;
  const greatest = blocks.map(({ labels }) => {
    const wrong = labels.find((label) => !Number.isInteger(label) || label < 0 || label >= most);
    if (wrong !== undefined) throw badValue("INVALID_LABEL", place, String(wrong), advice);
    return labels.reduce((a, b) => Math.max(a, b), 1);
  });
  return (await greatest.max(options)) + 1;
}

/** Bins the rows, and keeps them cached while `train` runs. */
function withGround(
  job: Job<unknown>,
  mostClasses: number,
  train: (ground: Ground) => Promise<Ensemble>,
): Promise<Ensemble> {
  const { stage, frame, settings, options } = job;
  return withBlocks(stage, frame, settings, options, async (training) => {
    const classes = mostClasses && (await classesIn(training, job, mostClasses));
    const binning = await binningOf(training, settings, options);
    const [shared, isWeighted] = [training.session.broadcast(binning), settings.weightCol !== undefined];
    const blocks = training.blocks.map((block) => binned(block, shared.value, isWeighted));
    const ensemble = await train({
      ...settings,
      blocks: blocks.persist(StorageLevel.MEMORY_AND_DISK),
      binning,
      classes: settings.impurity === "variance" ? 0 : classes,
      numFeatures: training.size,
      featuresPerNode: featuresPerNode(settings.featureSubsetStrategy, training.size),
      minWeightPerNode: settings.minWeightFractionPerNode * training.totalWeight,
      random: randomOf(settings.seed, 1),
      options,
    }).finally(() => blocks.unpersist());
    if (ensemble.trees.length === 0) throw emptyInput(stage, "has so few rows that every tree's sample was empty");
    return ensemble;
  });
}

/** How many times each row is drawn. With replacement that is a Poisson number, whose mean is `rate`. */
export function drawn(rows: number, rate: number, withReplacement: boolean, random: Random): Uint8Array {
  const copies = new Uint8Array(rows);
  if (!withReplacement && rate === 1) return copies.fill(1);
  const chanceOfNone = withReplacement ? Math.exp(-rate) : 1 - rate;
  for (let row = 0; row < rows; row++) {
    let count = 0;
    for (let chance = chanceOfNone, rest = random() - chance; rest >= 0; rest -= chance)
      chance = ++count === 1 && !withReplacement ? 1 : (chance * rate) / count;
    copies[row] = count;
  }
  return copies;
}

export function forest(job: Job<{ readonly numTrees: number; readonly bootstrap: boolean }>): Promise<Ensemble> {
  const { numTrees, bootstrap, subsamplingRate, seed, impurity } = job.settings;
  return withGround(job, impurity === "variance" ? 0 : MOST_CLASSES, async (ground) => {
    const lessons = ground.blocks.mapPartitionsWithIndex(function* (partition, blocks): Generator<Lesson> {
      const random = randomOf(seed, 2, partition);
      for (const { rows, labels } of blocks) {
        const copies = Array.from({ length: numTrees }, () => drawn(rows, subsamplingRate, bootstrap, random));
        yield { targets: labels, copies };
      }
    });
    lessons.persist(StorageLevel.MEMORY_AND_DISK);
    const roots = await grow(ground, lessons, numTrees).finally(() => lessons.unpersist());
    const trees = roots.map((root) => treeOf(root, ground));
    return { numFeatures: ground.numFeatures, numClasses: ground.classes, trees, treeWeights: trees.map(() => 1) };
  });
}

export type Loss = "squared" | "absolute" | "logistic";

/** What the next tree should predict for a row: the way downhill on the loss. The first tree learns the label itself. */
export function targetsOf(loss: Loss, labels: Float64Array, sums: Float64Array | undefined): Float64Array {
  const targets = new Float64Array(labels.length);
  for (let row = 0; row < labels.length; row++) {
    const label = loss === "logistic" ? 2 * labels[row]! - 1 : labels[row]!;
    if (!sums) targets[row] = label;
    else if (loss === "squared") targets[row] = 2 * (label - sums[row]!);
    else if (loss === "absolute") targets[row] = label < sums[row]! ? -1 : 1;
    else targets[row] = (4 * label) / (1 + Math.exp(2 * label * sums[row]!));
  }
  return targets;
}

/** The sum of the trees for each row, with one more tree, which reads bins. */
export function withTree(
  { rows, bins }: Binned,
  sums: Float64Array | undefined,
  tree: Tree,
  weight: number,
): Float64Array {
  const { features, thresholds, lefts, outputs } = tree;
  const next = sums?.slice() ?? new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    let node = 0;
    while (features[node] !== LEAF)
      node = lefts[node]! + Number(bins[features[node]! * rows + row]! > thresholds[node]!);
    next[row]! += weight * outputs[node]!;
  }
  return next;
}

interface Progress extends Lesson {
  /** What the trees so far predict for each row. */
  readonly sums: Float64Array | undefined;
}

export function boosted(
  job: Job<{ readonly maxIter: number; readonly stepSize: number; readonly lossType: Loss }>,
): Promise<Ensemble> {
  const { maxIter, stepSize, lossType, subsamplingRate, seed } = job.settings;
  const numClasses = lossType === "logistic" ? 2 : 0;
  return withGround(job, numClasses, async (ground) => {
    const advanced = (rows: RDD<[Binned, Progress?]>, round: number, tree?: Tree, weight = 0): RDD<Progress> =>
      rows
        .mapPartitionsWithIndex(function* (partition, blocks): Generator<Progress> {
          const random = randomOf(seed, 2, partition, round);
          for (const [block, before] of blocks) {
            const sums = tree ? withTree(block, before?.sums, tree, weight) : before?.sums;
            const copies = [drawn(block.rows, subsamplingRate, false, random)];
            yield { sums, copies, targets: targetsOf(lossType, block.labels, sums) };
          }
        })
        .persist(StorageLevel.MEMORY_AND_DISK);

    const [trees, treeWeights]: [Tree[], number[]] = [[], []];
    let [progress, earlier]: [RDD<Progress>, RDD<Progress>?] = [
      advanced(
        ground.blocks.map((block) => [block]),
        0,
      ),
    ];
    try {
      for (let round = 1; round <= maxIter; round++) {
        if (round % TREES_BETWEEN_CHECKPOINTS === 0 && round < maxIter) progress.localCheckpoint();
        const [root] = await grow(ground, progress, 1);
        earlier?.unpersist();
        const weight = trees.length === 0 ? 1 : stepSize;
        if (root) treeWeights[trees.push(treeOf(root, ground)) - 1] = weight;
        [progress, earlier] = [
          advanced(ground.blocks.zip(progress), round, root && treeOf(root, ground, true), weight),
          progress,
        ];
      }
    } finally {
      earlier?.unpersist();
      progress.unpersist();
    }
    return { numFeatures: ground.numFeatures, numClasses, trees, treeWeights };
  });
}
