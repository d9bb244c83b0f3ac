import { described } from "../../arguments.js";
import type { Given } from "../base/flow.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import { badValue, missingValue, type Place } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { type ColumnParams, ONE_COLUMN, type Turns } from "./columns.js";

export type TokenizerParams = ColumnParams;

/** Splits as Java does, so that the words are Spark's: only at ASCII spaces, and with no empty words at the end. */
export function wordsOf(text: unknown, place: Place): string[] {
  if (text === null || text === undefined) throw missingValue(place, text, 'Use na.drop() or na.fill("") first.');
  if (typeof text !== "string") throw badValue("DATATYPE_MISMATCH", place, described(text), "It needs text there.");
  const words = text.toLowerCase().split(/[ \t\n\v\f\r]/);
  while (text !== "" && words.at(-1) === "") words.pop();
  return words;
}

/**
 * Puts text in lower case, and splits it at each space, tab or line break.
 *
 * @example
 * import { Tokenizer } from "lineal/ml";
 * new Tokenizer({ inputCol: "text", outputCol: "words" }).transformRow({ text: "To be" }).words; // ["to", "be"]
 */
export class Tokenizer<const P extends TokenizerParams = TokenizerParams> extends Transformer<
  Turns<P, "text", string[]>,
  TokenizerParams
> {
  static {
    register("Tokenizer", this);
  }

  constructor(params: Given<P, TokenizerParams>) {
    super(ONE_COLUMN, params);
  }

  /** @internal */
  steps(): Step[] {
    const [stage, { inputCol: column, outputCol }] = [this.kind, this.params];
    const compute = (text: unknown): string[] => wordsOf(text, { stage, column });
    return [{ stage, inputs: [column], takes: "text", output: [outputCol, "array<string>"], compute }];
  }
}
