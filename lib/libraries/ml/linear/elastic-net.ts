/** What linear and logistic regression share: their parameters, their penalty, and the search for the best coefficients. */
import { type ActionOptions, DataError } from "../../../index.js";
import type { Training } from "../base/blocks.js";
import { flag, real, type Settled, whole } from "../base/params.js";
import type { Moments } from "../statistics/moments.js";
import { added, merged } from "../statistics/totals.js";
import { interceptAtZero, type LossName, lossOn } from "./losses.js";
import { type Minimum, minimize, type Slope } from "./minimize.js";

export interface ElasticNetParams {
  /** How strongly large coefficients are penalized: 0 by default. */
  readonly regParam?: number | undefined;
  /** The share of the penalty that is L1, which sets weak coefficients to 0. The rest is L2. The default is 0. */
  readonly elasticNetParam?: number | undefined;
  /** True by default. */
  readonly fitIntercept?: boolean | undefined;
  /** Whether the penalty treats each feature as if its standard deviation were 1: true by default. */
  readonly standardization?: boolean | undefined;
  /** The most iterations: 100 by default. */
  readonly maxIter?: number | undefined;
  /** It stops when the slope, or the recent gain, is below this share of the objective: 1e-6 by default. */
  readonly tol?: number | undefined;
}

export const ELASTIC_NET = {
  regParam: real(0, 0),
  elasticNetParam: real(0, 0, 1),
  fitIntercept: flag(true),
  standardization: flag(true),
  maxIter: whole(100, 0),
  tol: real(1e-6, 0),
};

/** How the search for a linear model went. */
export interface TrainingSummary {
  /** It is 0 if the answer was computed directly. */
  readonly totalIterations: number;
  /** The mean loss plus the penalty, at the start and after each iteration. */
  readonly objectiveHistory: readonly number[];
  readonly converged: boolean;
}

export const SOLVED: TrainingSummary = { totalIterations: 0, objectiveHistory: [], converged: true };

export interface Lines {
  /** One line of coefficients for each margin. */
  readonly coefficients: readonly Float64Array[];
  readonly intercepts: readonly number[];
  readonly summary: TrainingSummary;
}

/** The mean loss of a model, and its gradient. Both are laid out as in `losses.ts`. */
export type MeanLoss = (model: Float64Array) => Slope | Promise<Slope>;

/**
 * The search does not run on the coefficients themselves, but on coordinates in which the features are centred and the
 * objective is about equally curved every way. That changes how soon it ends, and not the answer.
 */
export class ElasticNet {
  readonly centre: Float64Array;
  /** For each place in a line: the coefficient that a coordinate of 1 stands for. It is 0 where that is held at 0. */
  readonly unit: Float64Array;
  readonly l1: Float64Array;
  readonly l2: Float64Array;

  /** Spark scales the label of a linear regression too, so `labelScale` is part of what `regParam` means. */
  constructor(
    private readonly stage: string,
    private readonly training: Training,
    private readonly params: Settled<ElasticNetParams>,
    { mean }: Moments,
    deviations: Float64Array,
    readonly labelScale = 1,
  ) {
    const { regParam, elasticNetParam, fitIntercept, standardization } = params;
    if (!deviations.every(Number.isFinite) || !Number.isFinite(labelScale))
      throw new DataError("INFINITE_VALUE", `${stage} found values too large to square. Scale them down first.`);
    const line = (f: (j: number) => number, intercept: number): Float64Array =>
      Float64Array.from({ length: mean.length + 1 }, (_, j) => (j < mean.length ? f(j) : intercept));
    const spread = (j: number): number => (standardization ? deviations[j]! : 1);
    const l2 = (j: number): number => (regParam * (1 - elasticNetParam) * spread(j) ** 2) / labelScale;
    const curvature = (j: number): number => deviations[j]! ** 2 + (fitIntercept ? 0 : mean[j]! ** 2) + l2(j);

    this.centre = fitIntercept ? mean : new Float64Array(mean.length);
    this.unit = line(
      (j) => (deviations[j] === 0 ? 0 : labelScale / Math.sqrt(curvature(j))),
      fitIntercept ? labelScale : 0,
    );
    this.l1 = line((j) => (regParam * elasticNetParam * spread(j) * this.unit[j]!) / labelScale ** 2, 0);
    this.l2 = line((j) => (l2(j) * this.unit[j]! ** 2) / labelScale ** 2, 0);

    const constant = fitIntercept ? -1 : mean.findIndex((value, j) => value !== 0 && deviations[j] === 0);
    if (constant >= 0) {
      const message = `${stage} gives feature ${constant} the coefficient 0, since it never varies. To learn a constant term, set fitIntercept.`;
      training.session.warn("CONSTANT_FEATURE", message);
    }
  }

  /** The loss as one pass over the blocks. */
  passes(name: LossName, options: ActionOptions): MeanLoss {
    const { session, blocks, totalWeight } = this.training;
    const centre = session.broadcast(this.centre);
    return async (model) => {
      const parts = blocks.mapPartitions((some) => [lossOn(some, name, model, centre.value)]);
      const means = (await merged(parts, model.length, added, options)).map((sum) => sum / totalWeight);
      return { value: means.at(-1)!, gradient: means.subarray(0, -1) };
    };
  }

  /** Searches from zero coefficients and these intercepts, one for each margin. */
  async search(loss: MeanLoss, intercepts: readonly number[]): Promise<Lines> {
    const { maxIter, tol } = this.params;
    const [width, scale] = [this.unit.length, this.labelScale ** 2];
    const start = new Float64Array(intercepts.length * width);
    if (this.params.fitIntercept) intercepts.forEach((one, k) => (start[(k + 1) * width - 1] = one / this.labelScale));
    const smooth = async (at: Float64Array): Promise<Slope> => {
      const { value, gradient } = await loss(this.modelAt(at));
      return {
        value: at.reduce((sum, one, i) => sum + (this.l2[i % width]! * one * one) / 2, value / scale),
        gradient: gradient.map((slope, i) => (slope * this.unit[i % width]!) / scale + this.l2[i % width]! * at[i]!),
      };
    };
    const minimum = await minimize({ smooth, l1: start.map((_, i) => this.l1[i % width]!), start, maxIter, tol });
    if (!minimum.converged) {
      const message = `${this.stage} stopped after ${maxIter} iterations, before it converged. Raise maxIter, tol or regParam.`;
      this.training.session.warn("NOT_CONVERGED", message);
    }
    return this.linesAt(minimum.at, summaryOf(minimum));
  }

  linesAt(at: Float64Array, summary: TrainingSummary): Lines {
    const [model, width] = [this.modelAt(at), this.unit.length];
    const lines = Array.from({ length: at.length / width }, (_, k) => model.subarray(k * width, (k + 1) * width));
    return {
      coefficients: lines.map((line) => line.slice(0, -1)),
      intercepts: lines.map((line) => interceptAtZero(line, this.centre)),
      summary,
    };
  }

  private modelAt(at: Float64Array): Float64Array {
    return at.map((one, i) => one * this.unit[i % this.unit.length]! + 0);
  }
}

const summaryOf = ({ history, converged }: Minimum): TrainingSummary => ({
  totalIterations: history.length - 1,
  objectiveHistory: history,
  converged,
});
