import type { ActionOptions, DataFrame } from "../../../index.js";
import { Estimator } from "../base/estimator.js";
import type { Flow, Given } from "../base/flow.js";
import { flag, type Settled } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import { dense, scaled, toArray, type Vector } from "../base/vector.js";
import { deviations, momentsOfColumn } from "../statistics/moments.js";
import { register } from "../stored/kinds.js";
import { type ColumnParams, mappingVectors, ONE_COLUMN, type Turns } from "./columns.js";

export interface StandardScalerParams extends ColumnParams {
  /** Whether to subtract the mean first, which makes a sparse vector dense: false by default. */
  readonly withMean?: boolean | undefined;
  /** Whether to divide by the standard deviation: true by default. */
  readonly withStd?: boolean | undefined;
}

const PARAMS = { ...ONE_COLUMN, withMean: flag(false), withStd: flag(true) };

interface Learned {
  readonly mean: Float64Array;
  readonly std: Float64Array;
}

/**
 * Scales each feature to a standard deviation of 1. A feature that never varies becomes 0. It learns in one pass.
 *
 * @example
 * import { StandardScaler } from "lineal/ml";
 * const rows = session.createDataFrame([{ x: [2] }, { x: [4] }, { x: [6] }]);
 * const model = await new StandardScaler({ inputCol: "x", outputCol: "z", withMean: true }).fit(rows);
 * model.transformRow({ x: [8] }).z.values; // [2]
 */
export class StandardScaler<const P extends StandardScalerParams = StandardScalerParams> extends Estimator<
  StandardScalerModel<Turns<P, "vectors", Vector>>,
  Turns<P, "vectors", Vector>,
  Settled<StandardScalerParams>
> {
  static {
    register("StandardScaler", this);
  }

  constructor(params: Given<P, StandardScalerParams>) {
    super(PARAMS, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<StandardScalerModel<Turns<P, "vectors", Vector>>> {
    const moments = await momentsOfColumn(this.kind, frame, this.params.inputCol, options);
    return new StandardScalerModel(this.params, { mean: moments.mean, std: deviations(moments, "sample") });
  }
}

/** What a `StandardScaler` has learned. */
export class StandardScalerModel<F extends Flow = Flow> extends Transformer<F, Settled<StandardScalerParams>> {
  static {
    register("StandardScalerModel", this);
  }

  /** @internal */
  declare readonly learned: Learned;

  /** @internal */
  constructor(params: object, learned: Learned) {
    super(PARAMS, params, learned);
  }

  /** The mean of each feature. */
  get mean(): Vector {
    return dense([...this.learned.mean]);
  }

  /** The sample standard deviation of each feature. */
  get std(): Vector {
    return dense([...this.learned.std]);
  }

  /** @internal */
  steps(): Step[] {
    const [{ withMean, withStd }, { mean, std }] = [this.params, this.learned];
    const factors = std.map((one) => (!withStd ? 1 : one === 0 ? 0 : 1 / one));
    return mappingVectors(this.kind, this.params, mean.length, (vector) =>
      withMean
        ? dense(toArray(vector).map((value, j) => (value - mean[j]!) * factors[j]! + 0))
        : scaled(vector, factors),
    );
  }
}
