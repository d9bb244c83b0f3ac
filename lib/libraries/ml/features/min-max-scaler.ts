import type { ActionOptions, DataFrame } from "../../../index.js";
import { invalid } from "../../arguments.js";
import { Estimator } from "../base/estimator.js";
import type { Flow, Given } from "../base/flow.js";
import { real, type Settled } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import { compressed, dense, toArray, type Vector } from "../base/vector.js";
import { momentsOfColumn } from "../statistics/moments.js";
import { register } from "../stored/kinds.js";
import { type ColumnParams, mappingVectors, ONE_COLUMN, type Turns } from "./columns.js";

export interface MinMaxScalerParams extends ColumnParams {
  /** What the least value becomes: 0 by default. */
  readonly min?: number | undefined;
  /** What the greatest value becomes: 1 by default. */
  readonly max?: number | undefined;
}

const PARAMS = { ...ONE_COLUMN, min: real(0), max: real(1) };

function checkRange(stage: string, { min, max }: Settled<MinMaxScalerParams>): void {
  if (min >= max) throw invalid(stage, "a min below its max", { min, max });
}

interface Learned {
  readonly min: Float64Array;
  readonly max: Float64Array;
}

/**
 * Moves each feature into the range from `min` to `max`. A feature that never varies goes to the middle.
 * It learns in one pass.
 *
 * @example
 * import { MinMaxScaler } from "lineal/ml";
 * const rows = session.createDataFrame([{ x: [2] }, { x: [6] }]);
 * const model = await new MinMaxScaler({ inputCol: "x", outputCol: "z" }).fit(rows);
 * model.transformRow({ x: [3] }).z.values; // [0.25]
 */
export class MinMaxScaler<const P extends MinMaxScalerParams = MinMaxScalerParams> extends Estimator<
  MinMaxScalerModel<Turns<P, "vectors", Vector>>,
  Turns<P, "vectors", Vector>,
  Settled<MinMaxScalerParams>
> {
  static {
    register("MinMaxScaler", this);
  }

  constructor(params: Given<P, MinMaxScalerParams>) {
    super(PARAMS, params);
    checkRange(this.kind, this.params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<MinMaxScalerModel<Turns<P, "vectors", Vector>>> {
    const { min, max } = await momentsOfColumn(this.kind, frame, this.params.inputCol, options);
    return new MinMaxScalerModel(this.params, { min, max });
  }
}

/** What a `MinMaxScaler` has learned. A value outside the range that it saw comes out beyond `min` or `max`. */
export class MinMaxScalerModel<F extends Flow = Flow> extends Transformer<F, Settled<MinMaxScalerParams>> {
  static {
    register("MinMaxScalerModel", this);
  }

  /** @internal */
  declare readonly learned: Learned;

  /** @internal */
  constructor(params: object, learned: Learned) {
    super(PARAMS, params, learned);
    checkRange(this.kind, this.params);
  }

  /** The least value that it saw of each feature. */
  get originalMin(): Vector {
    return dense([...this.learned.min]);
  }

  /** The greatest value that it saw of each feature. */
  get originalMax(): Vector {
    return dense([...this.learned.max]);
  }

  /** @internal */
  steps(): Step[] {
    const [{ min, max }, { min: least, max: most }] = [this.params, this.learned];
    const share = (value: number, j: number): number =>
      most[j] === least[j] ? 0.5 : (value - least[j]!) / (most[j]! - least[j]!);
    return mappingVectors(this.kind, this.params, least.length, (vector) =>
      compressed(dense(toArray(vector).map((value, j) => min + share(value, j) * (max - min)))),
    );
  }
}
