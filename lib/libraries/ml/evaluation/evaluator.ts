import { type ActionOptions, DataError, type DataFrame, type RDD, type Row } from "../../../index.js";
import { frameOf, selected } from "../base/columns.js";
import type { Columns, Input, Kind, NoParams, Uses } from "../base/flow.js";
import { column, optional, type ParamTable, settle } from "../base/params.js";
import { badValue, finiteNumber, missingValue, type Place } from "../base/vector.js";
import { kindOf } from "../stored/kinds.js";

declare const needs: unique symbol;

/** Measures how good some predictions are. `Needs` is the columns that it reads, and `S` is its parameters. */
export abstract class Evaluator<out Needs extends object = object, out S extends object = object> {
  declare readonly [needs]: Needs;
  /** The parameters, with the defaults filled in. */
  readonly params: S;

  /** @internal */
  constructor(table: ParamTable<S>, params: unknown) {
    this.params = settle(this.kind, table, params);
  }

  /** @internal The name of its class. */
  get kind(): string {
    return kindOf(this) ?? this.constructor.name;
  }

  /** Whether a higher result means better predictions. */
  abstract get isLargerBetter(): boolean;

  /** @internal The frame is ready, so its schema is known. */
  abstract measure(frame: DataFrame, options: ActionOptions): Promise<number>;

  /** The metric over all the rows. It runs jobs, and leaves nothing cached. */
  async evaluate<R>(frame: Input<R, Uses<Needs, NoParams>>, options: ActionOptions = {}): Promise<number> {
    return this.measure(await frameOf(`${this.kind}.evaluate`, frame).ready(options), options);
  }
}

export type NeedsOf<E extends Evaluator> = E[typeof needs];

export interface LabelParams {
  /** The column of true values: `"label"` by default. */
  readonly labelCol?: string | undefined;
  /** A column that says how much each row counts. Without it, each counts as 1. */
  readonly weightCol?: string | undefined;
}

export const LABELS = { labelCol: column("label"), weightCol: optional(column()) };

export type Predicted<P> = Columns<P, "predictionCol", "numbers", "prediction">;

/** A row's label, what a model said of it, and its weight. */
export type Outcome = [label: number, said: number, weight: number];

export function prediction(value: unknown, place: Place): number {
  if (!Number.isNaN(value)) return finiteNumber(value, place);
  throw missingValue(place, value, 'Drop such rows. If they come from ALS, set its coldStartStrategy to "drop".');
}

/** Checks each row, and reads what the model said with `read`. Rows of weight 0 are left out. */
export function outcomesOf(
  stage: string,
  frame: DataFrame,
  { labelCol, weightCol }: { readonly labelCol: string; readonly weightCol?: string | undefined },
  said: readonly [column: string, kind: Kind],
  read: (value: unknown, place: Place, label: number) => number = prediction,
): RDD<Outcome> {
  const [labels, sayings, weights] = [labelCol, said[0], weightCol].map((name) =>
    name ? { stage, column: name } : undefined,
  );
  const outcomeOf = (row: Row): Outcome => {
    const [label, weight] = [finiteNumber(row.label, labels!), weights ? finiteNumber(row.weight, weights) : 1];
    if (weight < 0) throw badValue("INVALID_WEIGHT", weights!, String(weight), "A weight must be 0 or more.");
    return [label, read(row.said, sayings!, label), weight];
  };
  return selected(stage, frame, {
    label: [labelCol, "numbers"],
    said,
    ...(weightCol && { weight: [weightCol, "numbers"] }),
  })
    .rdd.map(outcomeOf)
    .filter(([, , weight]) => weight > 0);
}

export const nothingToMeasure = (stage: string): DataError =>
  new DataError(
    "EMPTY_INPUT",
    `${stage} has nothing to measure: the DataFrame has no row with weight. Check its source and filters.`,
  );
