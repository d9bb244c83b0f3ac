/** The parameters that name the columns of a feature transformer. */
import { invalid } from "../../arguments.js";
import type { Columns, Kind, Uses } from "../base/flow.js";
import { column, columns, optional } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { finiteVector, type Vector, VECTOR_TYPE } from "../base/vector.js";

export interface ColumnParams {
  /** The column to read. */
  readonly inputCol: string;
  /** The column to add. */
  readonly outputCol: string;
}

/** Either `inputCol` and `outputCol`, or `inputCols` and as many `outputCols`. */
export interface ManyColumnParams {
  readonly inputCol?: string | undefined;
  readonly outputCol?: string | undefined;
  readonly inputCols?: readonly string[] | undefined;
  readonly outputCols?: readonly string[] | undefined;
}

export const ONE_COLUMN = { inputCol: column(), outputCol: column() };

export const MANY_COLUMNS = {
  inputCol: optional(column()),
  outputCol: optional(column()),
  inputCols: optional(columns()),
  outputCols: optional(columns()),
};

/** The columns of a stage whose inputs hold the kind `K`, and whose outputs hold `V`. */
export type Turns<P, K extends Kind, V> = Uses<
  Columns<P, "inputCol" | "inputCols", K>,
  Columns<P, "outputCol" | "outputCols", V>
>;

/** Each input with its output. */
export function pairsOf(stage: string, params: ManyColumnParams): (readonly [input: string, output: string])[] {
  const { inputCol, outputCol, inputCols, outputCols } = params;
  if (inputCol && outputCol && !inputCols && !outputCols) return [[inputCol, outputCol]];
  if (inputCol || outputCol || !inputCols || inputCols.length !== outputCols?.length) {
    const given = Object.entries(params).filter(([name]) => name in MANY_COLUMNS);
    throw invalid(stage, "inputCol and outputCol, or inputCols and as many outputCols", given.join("; "));
  }
  if (outputCols.some((name, i) => outputCols.indexOf(name) < i || inputCols.lastIndexOf(name) > i))
    throw invalid(stage, "outputCols that differ from each other and from the other inputs", outputCols);
  return inputCols.map((input, i) => [input, outputCols[i]!]);
}

/** The step of a model that turns vectors of `size` values into others. */
export function mappingVectors(
  stage: string,
  params: ColumnParams,
  size: number,
  f: (vector: Vector) => Vector,
): Step[] {
  const place = { stage, column: params.inputCol };
  const compute = (value: unknown): Vector => f(finiteVector(value, place, size));
  return [{ stage, inputs: [params.inputCol], takes: "vectors", output: [params.outputCol, VECTOR_TYPE], compute }];
}
