import { described, invalid } from "../../arguments.js";
import type { Given } from "../base/flow.js";
import { flag, type Settled, whole } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import { badValue, missingValue, type Place, type Vector, VECTOR_TYPE } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { type ColumnParams, ONE_COLUMN, type Turns } from "./columns.js";
import { slotOf } from "./term-hash.js";

export interface HashingTFParams extends ColumnParams {
  /** The size of the vectors: 262,144 by default. With fewer, more terms share a position. */
  readonly numFeatures?: number | undefined;
  /** Whether to give 1 in place of each count: false by default. */
  readonly binary?: boolean | undefined;
}

const PARAMS = { ...ONE_COLUMN, numFeatures: whole(1 << 18, 1, 2 ** 31 - 1), binary: flag(false) };

export function countTerms(terms: unknown, place: Place, size: number, binary: boolean): Vector {
  if (terms === null || terms === undefined || (Array.isArray(terms) && terms.includes(null)))
    throw missingValue(place, null, "Drop such rows with na.drop(), or such terms with array_compact.");
  if (!Array.isArray(terms) || !terms.every((term) => typeof term === "string"))
    throw badValue("DATATYPE_MISMATCH", place, described(terms), "It needs an array of text there.");
  const [indices, values]: [number[], number[]] = [[], []];
  for (const slot of new Int32Array(terms.map((term) => slotOf(term, size))).sort()) {
    if (slot !== indices.at(-1)) {
      indices.push(slot);
      values.push(1);
    } else if (!binary) values[values.length - 1]!++;
  }
  return { size, indices, values };
}

/**
 * Counts the terms of an array in a sparse vector. A term's position is its hash, the same as in Spark, so there is no
 * vocabulary to learn.
 *
 * @example
 * import { HashingTF } from "lineal/ml";
 * const counter = new HashingTF({ inputCol: "words", outputCol: "counts" });
 * counter.transformRow({ words: ["so", "so"] }).counts.values; // [2]
 */
export class HashingTF<const P extends HashingTFParams = HashingTFParams> extends Transformer<
  Turns<P, "arrays of text", Vector>,
  Settled<HashingTFParams>
> {
  static {
    register("HashingTF", this);
  }

  constructor(params: Given<P, HashingTFParams>) {
    super(PARAMS, params);
  }

  /** The position at which a term is counted. */
  indexOf(term: string): number {
    if (typeof term !== "string") throw invalid("indexOf", "a string", term);
    return slotOf(term, this.params.numFeatures);
  }

  /** @internal */
  steps(): Step[] {
    const [stage, { inputCol: column, outputCol, numFeatures, binary }] = [this.kind, this.params];
    const compute = (terms: unknown): Vector => countTerms(terms, { stage, column }, numFeatures, binary);
    return [{ stage, inputs: [column], takes: "arrays of text", output: [outputCol, VECTOR_TYPE], compute }];
  }
}
