import type { ActionOptions, DataFrame } from "../../../index.js";
import { withBlocks } from "../base/blocks.js";
import { Estimator, type Learning } from "../base/estimator.js";
import type { Columns, Flow, Given, NoParams } from "../base/flow.js";
import { choice, column, optional, real, type Settled, whole } from "../base/params.js";
import type { PredictorParams, Predicts } from "../base/predictor.js";
import type { Step } from "../base/steps.js";
import { Model } from "../base/transformer.js";
import { finiteVector } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { centreAt, type Centres, directions, measureVector, nearest, unitScale } from "./centres.js";
import { assign, furthestMove, means } from "./lloyd.js";
import { firstCentres } from "./seeding.js";

export interface KMeansParams extends Omit<PredictorParams, "labelCol"> {
  /** How many clusters to find: 2 by default. */
  readonly k?: number | undefined;
  /** The most rounds: 20 by default. */
  readonly maxIter?: number | undefined;
  /** It stops once no centre moves further than this: 0.0001 by default. */
  readonly tol?: number | undefined;
  /** How the first centres are chosen. The default, `"k-means||"`, spreads them out. */
  readonly initMode?: "k-means||" | "random" | undefined;
  /** How many passes `"k-means||"` takes to draw its candidates: 2 by default. */
  readonly initSteps?: number | undefined;
  /** `"euclidean"` by default. `"cosine"` looks only at the direction of a vector. */
  readonly distanceMeasure?: "euclidean" | "cosine" | undefined;
  /** Decides the first centres: 0 by default. */
  readonly seed?: number | undefined;
}

/** How the training rows fell into clusters. */
export interface KMeansSummary {
  /** The weighted sum of each row's distance from its centre. A Euclidean distance is squared. */
  readonly trainingCost: number;
  /** How many rounds it ran. */
  readonly numIter: number;
  /** How many rows each cluster has. */
  readonly clusterSizes: readonly number[];
}

interface Learned {
  readonly centres: Centres;
  readonly summary: KMeansSummary;
}

const K_MEANS = {
  featuresCol: column("features"),
  weightCol: optional(column()),
  predictionCol: column("prediction"),
  k: whole(2, 2),
  maxIter: whole(20, 1),
  tol: real(1e-4, 0),
  initMode: choice("k-means||", "random"),
  initSteps: whole(2, 1),
  distanceMeasure: choice("euclidean", "cosine"),
  seed: whole(0),
};

/**
 * Finds `k` centres, so that each row is near one. It makes one pass over the rows in each round, and a few to begin.
 *
 * @example
 * import { KMeans } from "lineal/ml";
 * const points = session.createDataFrame([0, 2, 10, 12].map((x) => ({ features: [x] })));
 * const model = await new KMeans({ k: 2 }).fit(points);
 * model.clusterCenters[model.predict({ features: [9] })]; // [11]
 */
export class KMeans<const P extends KMeansParams = NoParams> extends Estimator<
  KMeansModel<Predicts<P>>,
  Learning<Predicts<P>, Columns<P, "weightCol", "numbers">>,
  Settled<KMeansParams, "weightCol">
> {
  static {
    register("KMeans", this);
  }

  constructor(params?: Given<P, KMeansParams>) {
    super(K_MEANS, params);
  }

  /** @internal */
  learn(frame: DataFrame, options: ActionOptions): Promise<KMeansModel<Predicts<P>>> {
    const { k, maxIter, tol, featuresCol } = this.params;
    const [place, isCosine] = [{ stage: this.kind, column: featuresCol }, this.params.distanceMeasure === "cosine"];
    return withBlocks(this.kind, frame, this.params, options, async ({ session, size, blocks: given }) => {
      const blocks = isCosine ? given.map((block) => directions(block, place)) : given;
      let centres = await firstCentres(blocks, size, this.params, options);
      if (centres.count < k)
        session.warn(
          "FEWER_CLUSTERS",
          `KMeans was asked for ${k} clusters, but only ${centres.count} rows are different.`,
        );

      let clusters = await assign(blocks, centres, options);
      let [numIter, move] = [0, Infinity];
      for (; numIter < maxIter && move > tol; numIter++) {
        const next = means(clusters, centres, isCosine);
        const squared = furthestMove(centres, next);
        [centres, move] = [next, isCosine ? squared / 2 : Math.sqrt(squared)];
        if (move > 0) clusters = await assign(blocks, centres, options);
      }
      if (move > tol) {
        const found = `KMeans stopped after ${maxIter} rounds, while a centre still moved by ${move.toPrecision(2)}.`;
        session.warn("NOT_CONVERGED", `${found} Raise maxIter or tol.`);
      }
      const summary = { trainingCost: clusters.cost / (isCosine ? 2 : 1), numIter, clusterSizes: [...clusters.rows] };
      return new KMeansModel(this.params, { centres, summary });
    });
  }
}

/** The centres of some clusters. Its prediction is the number of the nearest, from 0. */
export class KMeansModel<F extends Flow = Flow> extends Model<F, Settled<KMeansParams, "weightCol">> {
  static {
    register("KMeansModel", this);
  }

  /** @internal */
  constructor(params: object, learned: Learned) {
    super(K_MEANS, params, learned);
  }

  /** The centre of each cluster. */
  get clusterCenters(): number[][] {
    const { centres } = this.learned as Learned;
    return Array.from(centres.norms, (_, centre) => [...centreAt(centres, centre)]);
  }

  /** How the training rows fell into clusters. */
  get summary(): KMeansSummary {
    return structuredClone((this.learned as Learned).summary);
  }

  /** @internal */
  steps(): Step[] {
    const [{ centres }, { featuresCol, predictionCol, distanceMeasure }] = [this.learned as Learned, this.params];
    const place = { stage: this.kind, column: featuresCol };
    const compute = (value: unknown): number => {
      const vector = finiteVector(value, place, centres.size);
      const scale =
        distanceMeasure === "cosine"
          ? unitScale(
              vector.values.reduce((sum, x) => sum + x * x, 0),
              place,
            )
          : 1;
      return nearest(measureVector(vector, scale, centres));
    };
    return [{ stage: this.kind, inputs: [featuresCol], takes: "vectors", output: [predictionCol, "int"], compute }];
  }
}
