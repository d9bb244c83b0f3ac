import type { ActionOptions, DataFrame } from "../../../index.js";
import { emptyInput } from "../base/blocks.js";
import { selected } from "../base/columns.js";
import { Estimator } from "../base/estimator.js";
import type { Flow, Given } from "../base/flow.js";
import { originOf } from "../base/origins.js";
import { choice, flag, type Settled } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import { badValue, finiteNumber, numberOrNaN, type Place, type Vector, VECTOR_TYPE } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { MANY_COLUMNS, type ManyColumnParams, pairsOf, type Turns } from "./columns.js";

export interface OneHotEncoderParams extends ManyColumnParams {
  /** Whether the last category is all zeros, since the others imply it: true by default. */
  readonly dropLast?: boolean | undefined;
  /** What to do with a null or an unseen index: fail, which is the default, or keep it as one more category. */
  readonly handleInvalid?: "error" | "keep" | undefined;
}

const PARAMS = { ...MANY_COLUMNS, dropLast: flag(true), handleInvalid: choice("error", "keep") };

interface Learned {
  readonly categorySizes: readonly number[];
}

export function categoryOf(value: unknown, place: Place): number {
  const index = finiteNumber(value, place);
  if (Number.isInteger(index) && index >= 0 && index < 2 ** 31 - 2) return index + 0;
  throw badValue("INVALID_CATEGORY", place, String(index), "It needs whole numbers from 0, as a StringIndexer gives.");
}

export function oneHot(value: unknown, place: Place, count: number, keepsOthers: boolean, size: number): Vector {
  let index = keepsOthers ? numberOrNaN(value, place) : categoryOf(value, place);
  if (!(Number.isInteger(index) && index >= 0 && index < count)) {
    const advice = `It learned the indices up to ${count - 1}. Set handleInvalid to "keep" to allow others.`;
    if (!keepsOthers) throw badValue("UNSEEN_LABEL", place, String(index), advice);
    index = count;
  }
  return index < size ? { size, indices: [index], values: [1] } : { size, indices: [], values: [] };
}

/**
 * Turns the index of a category into a sparse vector with a 1 at that position. It learns how many categories there
 * are in one pass for each column, or from the `StringIndexer` before it.
 *
 * @example
 * import { OneHotEncoder, Vectors } from "lineal/ml";
 * const rows = session.createDataFrame([{ size: 0 }, { size: 1 }, { size: 2 }]);
 * const model = await new OneHotEncoder({ inputCol: "size", outputCol: "sizes" }).fit(rows);
 * Vectors.toArray(model.transformRow({ size: 1 }).sizes); // [0, 1]
 */
export class OneHotEncoder<const P extends OneHotEncoderParams = OneHotEncoderParams> extends Estimator<
  OneHotEncoderModel<Turns<P, "numbers", Vector>>,
  Turns<P, "numbers", Vector>,
  Settled<OneHotEncoderParams, keyof ManyColumnParams>
> {
  static {
    register("OneHotEncoder", this);
  }

  constructor(params: Given<P, OneHotEncoderParams>) {
    super(PARAMS, params);
    pairsOf(this.kind, this.params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<OneHotEncoderModel<Turns<P, "numbers", Vector>>> {
    const [stage, keepsOthers] = [this.kind, this.params.handleInvalid === "keep"];
    const categorySizes: number[] = [];
    for (const [column] of pairsOf(stage, this.params)) {
      const { rdd } = selected(stage, frame, { value: [column, "numbers"] });
      const place = { stage, column };
      const count =
        originOf(frame, column).categories ??
        (await rdd
          .map(({ value }) =>
            keepsOthers && Number.isNaN(numberOrNaN(value, place)) ? 0 : categoryOf(value, place) + 1,
          )
          .fold(0, (a, b) => Math.max(a, b), options));
      if (count === 0) throw emptyInput(stage, `has no value in "${column}"`);
      categorySizes.push(count);
    }
    return new OneHotEncoderModel(this.params, { categorySizes });
  }
}

/** What a `OneHotEncoder` has learned. */
export class OneHotEncoderModel<F extends Flow = Flow> extends Transformer<
  F,
  Settled<OneHotEncoderParams, keyof ManyColumnParams>
> {
  static {
    register("OneHotEncoderModel", this);
  }

  /** @internal */
  declare readonly learned: Learned;

  /** @internal */
  constructor(params: object, learned: Learned) {
    super(PARAMS, params, learned);
  }

  /** How many categories each input column has. */
  get categorySizes(): number[] {
    return [...this.learned.categorySizes];
  }

  /** @internal */
  steps(): Step[] {
    const [stage, keepsOthers] = [this.kind, this.params.handleInvalid === "keep"];
    return pairsOf(stage, this.params).map(([column, output], i) => {
      const [place, count] = [{ stage, column }, this.learned.categorySizes[i]!];
      const size = count + Number(keepsOthers) - Number(this.params.dropLast);
      const compute = (value: unknown): Vector => oneHot(value, place, count, keepsOthers, size);
      return { stage, inputs: [column], takes: "numbers", output: [output, VECTOR_TYPE], compute };
    });
  }
}
