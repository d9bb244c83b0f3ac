import { avg, col, isnan, lit, mode, percentile_approx, when } from "../../../functions.js";
import { type ActionOptions, type DataFrame, type Column } from "../../../index.js";
import { selected } from "../base/columns.js";
import { Estimator } from "../base/estimator.js";
import type { Flow, Given } from "../base/flow.js";
import { choice, param, real, type Settled } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import { badValue, numberOrNaN } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { MANY_COLUMNS, type ManyColumnParams, pairsOf, type Turns } from "./columns.js";

export interface ImputerParams extends ManyColumnParams {
  /** What to fill in: the mean by default. Of two middle or equally common values, it takes the lower. */
  readonly strategy?: "mean" | "median" | "mode" | undefined;
  /** A number that counts as missing, as null and NaN always do. */
  readonly missingValue?: number | undefined;
  /** How far the median's rank may be off, as a share of the rows: 0.001 by default. */
  readonly relativeError?: number | undefined;
}

const PARAMS = {
  ...MANY_COLUMNS,
  strategy: choice("mean", "median", "mode"),
  missingValue: param("a number", (value) => typeof value === "number", NaN),
  relativeError: real(0.001, 0, 1),
};

interface Learned {
  readonly surrogates: Float64Array;
}

function surrogateOf(
  name: string,
  { strategy, missingValue, relativeError }: Settled<ImputerParams, keyof ManyColumnParams>,
): Column {
  const value = col(name).cast("double");
  const present = when(isnan(value).or(value.eq(missingValue)).not(), value);
  if (strategy === "median")
    return percentile_approx(present, lit(0.5), lit(Math.min(Math.ceil(1 / relativeError), 2 ** 31 - 1)));
  return strategy === "mean" ? avg(present) : mode(present, true);
}

/**
 * Fills in missing numbers with the mean, median or mode of their column. It learns in one pass.
 * An output may have the name of its input, and then replaces it.
 *
 * @example
 * import { Imputer } from "lineal/ml";
 * const people = session.createDataFrame([{ age: 20 }, { age: null }, { age: 40 }]);
 * const model = await new Imputer({ inputCol: "age", outputCol: "age" }).fit(people);
 * model.transformRow({ age: null }).age; // 30
 */
export class Imputer<const P extends ImputerParams = ImputerParams> extends Estimator<
  ImputerModel<Turns<P, "numbers", number>>,
  Turns<P, "numbers", number>,
  Settled<ImputerParams, keyof ManyColumnParams>
> {
  static {
    register("Imputer", this);
  }

  constructor(params: Given<P, ImputerParams>) {
    super(PARAMS, params);
    pairsOf(this.kind, this.params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<ImputerModel<Turns<P, "numbers", number>>> {
    const stage = this.kind;
    const inputs = pairsOf(stage, this.params).map(([input]) => input);
    const numbers = selected(stage, frame, Object.fromEntries(inputs.map((input, i) => [`c${i}`, [input, "numbers"]])));
    const [found] = await numbers
      .agg(...numbers.columns.map((name) => surrogateOf(name, this.params)))
      .collectArrays(options);
    const surrogates = Float64Array.from(inputs, (column, i) => {
      const value = found![i] as number | null;
      if (value === null)
        throw badValue(
          "EMPTY_INPUT",
          { stage, column },
          "no value to learn from",
          "Check the DataFrame's source and filters.",
        );
      if (!Number.isFinite(value))
        throw badValue(
          "INFINITE_VALUE",
          { stage, column },
          "an infinity",
          "Filter out such rows, or make it the missingValue.",
        );
      return value;
    });
    return new ImputerModel(this.params, { surrogates });
  }
}

/** What an `Imputer` has learned. */
export class ImputerModel<F extends Flow = Flow> extends Transformer<
  F,
  Settled<ImputerParams, keyof ManyColumnParams>
> {
  static {
    register("ImputerModel", this);
  }

  /** @internal */
  declare readonly learned: Learned;

  /** @internal */
  constructor(params: object, learned: Learned) {
    super(PARAMS, params, learned);
  }

  /** What is filled in, by the name of the input column. */
  get surrogates(): Record<string, number> {
    return Object.fromEntries(
      pairsOf(this.kind, this.params).map(([input], i) => [input, this.learned.surrogates[i]!]),
    );
  }

  /** @internal */
  steps(): Step[] {
    const [stage, { missingValue }] = [this.kind, this.params];
    return pairsOf(stage, this.params).map(([column, output], i) => {
      const [place, surrogate] = [{ stage, column }, this.learned.surrogates[i]!];
      const compute = (value: unknown): number => {
        const number = numberOrNaN(value, place);
        return Number.isNaN(number) || number === missingValue ? surrogate : number;
      };
      return { stage, inputs: [column], takes: "numbers", output: [output, "double"], compute };
    });
  }
}
