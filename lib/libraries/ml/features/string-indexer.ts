import type { ActionOptions, DataFrame } from "../../../index.js";
import { described } from "../../arguments.js";
import { selected } from "../base/columns.js";
import { Estimator } from "../base/estimator.js";
import type { Flow, Given } from "../base/flow.js";
import { choice, type Settled } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import { badValue, missingValue, type Place } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { MANY_COLUMNS, type ManyColumnParams, pairsOf, type Turns } from "./columns.js";

export interface StringIndexerParams extends ManyColumnParams {
  /** Which label gets the index 0: by default the most frequent. Labels that are equally frequent go by the alphabet. */
  readonly stringOrderType?: "frequencyDesc" | "frequencyAsc" | "alphabetDesc" | "alphabetAsc" | undefined;
  /** What to do with a null or an unseen label: fail, which is the default, skip the row, or keep it under one more index. */
  readonly handleInvalid?: "error" | "skip" | "keep" | undefined;
}

const PARAMS = {
  ...MANY_COLUMNS,
  stringOrderType: choice("frequencyDesc", "frequencyAsc", "alphabetDesc", "alphabetAsc"),
  handleInvalid: choice("error", "skip", "keep"),
};

interface Learned {
  readonly labels: readonly (readonly string[])[];
}

/** The columns of the model, which leaves rows without its input as they are. */
export type Indexes<P> = [Turns<P, "categories", number>[0] & { optional: true }];

type Counted = readonly [label: string, count: number];

const byAlphabet = ([a]: Counted, [b]: Counted): number => (a < b ? -1 : 1);

const ORDERS = {
  frequencyDesc: (a: Counted, b: Counted) => b[1] - a[1] || byAlphabet(a, b),
  frequencyAsc: (a: Counted, b: Counted) => a[1] - b[1] || byAlphabet(a, b),
  alphabetDesc: (a: Counted, b: Counted) => byAlphabet(b, a),
  alphabetAsc: byAlphabet,
};

const ADVICE = 'Set handleInvalid to "keep" to give such values an index of their own, or to "skip" to drop the rows.';

/** `undefined` for a null or NaN. */
export function labelOf(value: unknown, place: Place): string | undefined {
  if (value === null || value === undefined || Number.isNaN(value)) return undefined;
  if (typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") return String(value);
  throw badValue("DATATYPE_MISMATCH", place, described(value), "It needs text, a number or a boolean there.");
}

export function refuseLabel(value: unknown, place: Place): never {
  if (labelOf(value, place) === undefined) throw missingValue(place, value, ADVICE);
  throw badValue("UNSEEN_LABEL", place, `${described(value)}, which it did not see when it learned,`, ADVICE);
}

/**
 * Numbers the distinct values of a column from 0. It learns with one `groupBy` for each column.
 *
 * @example
 * import { StringIndexer } from "lineal/ml";
 * const model = await new StringIndexer({ inputCol: "zone", outputCol: "zoneIndex" }).fit(trips);
 * model.labels; // ["north", "south"]
 */
export class StringIndexer<const P extends StringIndexerParams = StringIndexerParams> extends Estimator<
  StringIndexerModel<Indexes<P>>,
  Turns<P, "categories", number>,
  Settled<StringIndexerParams, keyof ManyColumnParams>
> {
  static {
    register("StringIndexer", this);
  }

  constructor(params: Given<P, StringIndexerParams>) {
    super(PARAMS, params);
    pairsOf(this.kind, this.params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<StringIndexerModel<Indexes<P>>> {
    const stage = this.kind;
    const labels: string[][] = [];
    for (const [column] of pairsOf(stage, this.params)) {
      const groups = await selected(stage, frame, { value: [column, "categories"] })
        .groupBy("value")
        .count()
        .collectArrays(options);
      const counted = groups.flatMap(([value, count]): Counted[] => {
        const label = labelOf(value, { stage, column });
        return label === undefined ? [] : [[label, count as number]];
      });
      if (counted.length === 0)
        throw badValue(
          "EMPTY_INPUT",
          { stage, column },
          "no value to learn from",
          "Check the DataFrame's source and filters.",
        );
      labels.push(counted.sort(ORDERS[this.params.stringOrderType]).map(([label]) => label));
    }
    return new StringIndexerModel(this.params, { labels });
  }
}

/** What a `StringIndexer` has learned. It passes over a missing input column,
 * since rows that are yet to be predicted have no label. */
export class StringIndexerModel<F extends Flow = Flow> extends Transformer<
  F,
  Settled<StringIndexerParams, keyof ManyColumnParams>
> {
  static {
    register("StringIndexerModel", this);
  }

  /** @internal */
  declare readonly learned: Learned;

  /** @internal */
  constructor(params: object, learned: Learned) {
    super(PARAMS, params, learned);
  }

  /** The labels of the first input column, each at its index. So `labels[prediction]` names a predicted class. */
  get labels(): string[] {
    return [...this.learned.labels[0]!];
  }

  /** The labels of each input column. */
  get labelsArray(): string[][] {
    return this.learned.labels.map((labels) => [...labels]);
  }

  /** @internal */
  steps(): Step[] {
    const [stage, { handleInvalid }] = [this.kind, this.params];
    return pairsOf(stage, this.params).flatMap(([column, output], i) => {
      const place = { stage, column };
      const indices = new Map<string | undefined, number>(
        this.learned.labels[i]!.map((label, index) => [label, index]),
      );
      const other = handleInvalid === "keep" ? indices.size : undefined;
      const reading = { stage, inputs: [column], takes: "categories", isOptional: true } as const;
      const isKnown: Step = { ...reading, compute: (value) => indices.has(labelOf(value, place)) };
      const indexing: Step = {
        ...reading,
        output: [output, "double"],
        origin: { categories: indices.size + (other === undefined ? 0 : 1) },
        compute: (value) => indices.get(labelOf(value, place)) ?? other ?? refuseLabel(value, place),
      };
      return handleInvalid === "skip" ? [isKnown, indexing] : [indexing];
    });
  }
}
