/**
 * A row's mean squared distance from the rows of a cluster is its squared distance from their centre, plus their spread
 * around that centre. So the silhouette needs no pairs of rows.
 */
import { type ActionOptions, DataError, type DataFrame, type RDD } from "../../../index.js";
import { type Block, withBlocks } from "../base/blocks.js";
import type { Columns, Given, NoParams } from "../base/flow.js";
import { choice, column, optional, type Settled } from "../base/params.js";
import { addRow, centreAt, type Centres, centresOf, directions, measure } from "../clustering/centres.js";
import { added, merged } from "../statistics/totals.js";
import { register } from "../stored/kinds.js";
import { Evaluator, type Predicted } from "./evaluator.js";

export interface ClusteringEvaluatorParams {
  /** The column of vectors: `"features"` by default. */
  readonly featuresCol?: string | undefined;
  /** The column that has the number of each row's cluster: `"prediction"` by default. */
  readonly predictionCol?: string | undefined;
  /** A column that says how much each row counts. Without it, each counts as 1. */
  readonly weightCol?: string | undefined;
  /** Clustering has only this metric. */
  readonly metricName?: "silhouette" | undefined;
  /** `"squaredEuclidean"` by default. */
  readonly distanceMeasure?: "squaredEuclidean" | "cosine" | undefined;
}

const CLUSTERING = {
  featuresCol: column("features"),
  predictionCol: column("prediction"),
  weightCol: optional(column()),
  metricName: choice("silhouette"),
  distanceMeasure: choice("squaredEuclidean", "cosine"),
};

/** Where each cluster comes among the centres, by its label. */
type Places = ReadonlyMap<number, number>;

function eachRow(
  blocks: Iterable<Block>,
  places: Places,
  visit: (block: Block, row: number, cluster: number, weight: number) => void,
): void {
  for (const block of blocks)
    for (let row = 0; row < block.rows; row++)
      if (block.weights[row]! > 0) visit(block, row, places.get(block.labels[row]!)!, block.weights[row]!);
}

/** For each cluster, the sum of its rows and then its weight. */
export function sumsOf(blocks: Iterable<Block>, places: Places, size: number): Float64Array {
  const sums = new Float64Array(places.size * (size + 1));
  eachRow(blocks, places, (block, row, cluster, weight) => {
    addRow(block, row, weight, sums, cluster * (size + 1));
    sums[cluster * (size + 1) + size]! += weight;
  });
  return sums;
}

interface Clusters {
  readonly places: Places;
  readonly centres: Centres;
  readonly weights: readonly number[];
}

export function spreadsOf(blocks: Iterable<Block>, { places, centres, weights }: Clusters): Float64Array {
  const [spreads, distances] = [new Float64Array(places.size), new Float64Array(places.size)];
  eachRow(blocks, places, (block, row, cluster, weight) => {
    measure(block, row, centres, distances);
    spreads[cluster]! += (weight * distances[cluster]!) / weights[cluster]!;
  });
  return spreads;
}

export function silhouettesOf(
  blocks: Iterable<Block>,
  { places, centres, weights }: Clusters,
  spreads: Float64Array,
): number {
  const distances = new Float64Array(places.size);
  let sum = 0;
  eachRow(blocks, places, (block, row, own, weight) => {
    if (weight === weights[own]) return; // A row that is alone in its cluster counts as 0.
    measure(block, row, centres, distances);
    for (let cluster = 0; cluster < distances.length; cluster++) distances[cluster]! += spreads[cluster]!;
    const within = (distances[own]! * weights[own]!) / (weights[own]! - weight);
    const beyond = distances.reduce(
      (least, distance, cluster) => (cluster === own ? least : Math.min(least, distance)),
      Infinity,
    );
    if (within !== beyond) sum += (weight * (beyond - within)) / Math.max(within, beyond);
  });
  return sum;
}

/**
 * Measures the silhouette, from -1 to 1: how much nearer each row is to its own cluster than to the next nearest. It
 * caches the rows for a few passes.
 *
 * @example
 * import { ClusteringEvaluator } from "lineal/ml";
 * const results = session.createDataFrame([0, 0, 1, 1].map((x) => ({ features: [x], prediction: x })));
 * await new ClusteringEvaluator().evaluate(results); // 1
 */
export class ClusteringEvaluator<const P extends ClusteringEvaluatorParams = NoParams> extends Evaluator<
  Columns<P, "featuresCol", "vectors", "features"> & Columns<P, "weightCol", "numbers"> & Predicted<P>,
  Settled<ClusteringEvaluatorParams, "weightCol">
> {
  static {
    register("ClusteringEvaluator", this);
  }

  constructor(params?: Given<P, ClusteringEvaluatorParams>) {
    super(CLUSTERING, params);
  }

  /** Whether a higher result means better predictions. */
  get isLargerBetter(): boolean {
    return true;
  }

  /** @internal */
  measure(frame: DataFrame, options: ActionOptions): Promise<number> {
    const { featuresCol, predictionCol: labelCol, weightCol, distanceMeasure } = this.params;
    const place = { stage: this.kind, column: featuresCol };
    return withBlocks(this.kind, frame, { featuresCol, labelCol, weightCol }, options, async (training) => {
      const { session, size, totalWeight } = training;
      const blocks =
        distanceMeasure === "cosine" ? training.blocks.map((block) => directions(block, place)) : training.blocks;
      const seen = await blocks
        .flatMap(({ labels, weights }) => new Set(labels.filter((_, row) => weights[row]! > 0)))
        .collect(options);
      const places = new Map([...new Set(seen)].map((label, at) => [label, at]));
      if (places.size < 2)
        throw new DataError(
          "ONE_CLUSTER",
          `A silhouette needs two clusters or more, but the column "${labelCol}" has only one.`,
        );

      const total = (parts: RDD<Float64Array>): Promise<Float64Array> =>
        merged(parts, places.size * size, added, options);
      const values = await total(blocks.mapPartitions((some) => [sumsOf(some, places, size)]));
      const sums = Array.from(places.values(), (at) => centreAt({ values, size: size + 1 }, at));
      const centres = centresOf(
        sums.map((sum) => sum.subarray(0, size).map((value) => value / sum[size]!)),
        size,
      );
      const clusters = session.broadcast({ places, centres, weights: sums.map((sum) => sum[size]!) });
      const spreads = await total(blocks.mapPartitions((some) => [spreadsOf(some, clusters.value)]));
      return (
        (await blocks.mapPartitions((some) => [silhouettesOf(some, clusters.value, spreads)]).sum(options)) /
        totalWeight
      );
    });
  }
}
