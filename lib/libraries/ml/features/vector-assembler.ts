import type { Given } from "../base/flow.js";
import { choice, column, columns, type Settled } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import {
  compressed,
  dense,
  missingValue,
  numberOrNaN,
  type Place,
  shapedVector,
  type Vector,
  VECTOR_TYPE,
} from "../base/vector.js";
import { register } from "../stored/kinds.js";
import type { Turns } from "./columns.js";

export interface VectorAssemblerParams {
  /** Columns of numbers, booleans or vectors. */
  readonly inputCols: readonly string[];
  readonly outputCol: string;
  /** What to do with a null or NaN: fail, which is the default, skip the row, or keep it as NaN. */
  readonly handleInvalid?: "error" | "skip" | "keep" | undefined;
}

const PARAMS = { inputCols: columns(), outputCol: column(), handleInvalid: choice("error", "skip", "keep") };

const ADVICE = 'Fill it in with na.fill() or an Imputer, or set handleInvalid to "skip" or "keep".';

function numberIn(value: unknown, place: Place, keepsMissing: boolean): number {
  const number = numberOrNaN(value, place);
  if (Number.isNaN(number) && !keepsMissing) throw missingValue(place, value, ADVICE);
  return number;
}

/** The usual case. A copy that only ever holds numbers keeps them unboxed. */
function plainNumbers(parts: readonly unknown[]): number[] | undefined {
  const numbers = new Array<number>(parts.length);
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i];
    if (typeof part !== "number" || Number.isNaN(part)) return undefined;
    numbers[i] = part;
  }
  return numbers;
}

export function assemble(parts: readonly unknown[], places: readonly Place[], keepsMissing: boolean): Vector {
  const numbers = plainNumbers(parts);
  if (numbers) return compressed(dense(numbers));
  const all = { size: 0, indices: [] as number[], values: [] as number[] };
  for (const [i, part] of parts.entries()) {
    const isScalar = typeof part !== "object" || part === null;
    const { size, indices, values } = shapedVector(isScalar ? [part] : part, places[i]!);
    for (let j = 0; j < values.length; j++) {
      all.indices.push(all.size + (indices ? indices[j]! : j));
      all.values.push(numberIn(values[j], places[i]!, keepsMissing));
    }
    all.size += size;
  }
  return compressed(all);
}

/**
 * Joins columns of numbers and vectors into one column of vectors, which is what a model learns from.
 *
 * @example
 * import { VectorAssembler } from "lineal/ml";
 * const assembler = new VectorAssembler({ inputCols: ["miles", "night"], outputCol: "features" });
 * assembler.transformRow({ miles: 2.5, night: true }).features.values; // [2.5, 1]
 */
export class VectorAssembler<const P extends VectorAssemblerParams = VectorAssemblerParams> extends Transformer<
  Turns<P, "numbers or vectors", Vector>,
  Settled<VectorAssemblerParams>
> {
  static {
    register("VectorAssembler", this);
  }

  constructor(params: Given<P, VectorAssemblerParams>) {
    super(PARAMS, params);
  }

  /** @internal */
  steps(): Step[] {
    const [stage, { inputCols, outputCol, handleInvalid }] = [this.kind, this.params];
    const places = inputCols.map((column) => ({ stage, column }));
    const vectorOf = (...parts: unknown[]): Vector => assemble(parts, places, handleInvalid !== "error");
    const reading = { stage, inputs: inputCols, takes: "numbers or vectors" } as const;
    const isComplete: Step = { ...reading, compute: (...parts) => !vectorOf(...parts).values.includes(NaN) };
    const assembling: Step = {
      ...reading,
      output: [outputCol, VECTOR_TYPE],
      compute: vectorOf,
      origin: { parts: inputCols },
    };
    return handleInvalid === "skip" ? [isComplete, assembling] : [assembling];
  }
}
