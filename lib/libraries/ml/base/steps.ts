/**
 * A transformer is a list of steps, each a plain function of some values of a row. The same functions run in a
 * DataFrame, as user-defined functions, and on a single row with no session. So the two cannot disagree.
 */
import { udf } from "../../../functions.js";
import { AnalysisError, type Column, DataError, type DataFrame, type Row, Session } from "../../../index.js";
import { invalid } from "../../arguments.js";
import { checkColumn, named, schemaIfKnown } from "./columns.js";
import type { Kind } from "./flow.js";
import { derived, type Origin } from "./origins.js";

export interface Step {
  readonly stage: string;
  readonly inputs: readonly string[];
  readonly takes: Kind;
  /** The column that it adds, with its type as DDL. A step that adds none keeps the rows for which it gives true. */
  readonly output?: readonly [name: string, type: string];
  /** It is given the values of `inputs` unchecked, and must not change them. */
  readonly compute: (...values: unknown[]) => unknown;
  /** Whether it is passed over when its input is missing, as the label is from rows that are yet to be predicted. */
  readonly isOptional?: boolean;
  readonly origin?: Origin;
}

function applied(frame: DataFrame, { stage, inputs, takes, output, compute, isOptional, origin }: Step): DataFrame {
  const schema = schemaIfKnown(frame);
  if (schema) {
    const has = (name: string): boolean => schema.some((field) => field.name === name);
    if (isOptional && !inputs.some(has)) return frame;
    for (const name of inputs) checkColumn(stage, schema, name, takes);
    // `withColumn` would also replace a column whose name differs only in case.
    const taken = schema.find(({ name }) => name.toLowerCase() === output?.[0].toLowerCase())?.name;
    if (taken !== undefined && !(taken === output![0] && inputs.includes(taken))) {
      throw new AnalysisError(
        "COLUMN_ALREADY_EXISTS",
        `${stage} would replace the column "${taken}". Drop that column, or give the new one another name.`,
      );
    }
  }
  // A model may be large, so each executor gets it once. Plans show a function by its name.
  const shared = Session.of(frame).broadcast(compute);
  const { [stage]: run } = { [stage]: (...values: unknown[]) => shared.value(...values) as never };
  const call = udf(run!, output?.[1] ?? "boolean");
  const result = (call as (...columns: Column[]) => Column)(...inputs.map(named));
  return derived(output ? frame.withColumn(output[0], result) : frame.filter(result), frame, output?.[0], origin);
}

export const onFrame = (steps: readonly Step[], frame: DataFrame): DataFrame => steps.reduce(applied, frame);

export function onRow(steps: readonly Step[], given: unknown): Row {
  if (typeof given !== "object" || given === null) throw invalid("A model", "a row as an object", given);
  const row = { ...given } as Row;
  for (const { stage, inputs, output, compute, isOptional } of steps) {
    const missing = inputs.find((name) => !Object.hasOwn(row, name));
    if (missing !== undefined && isOptional) continue;
    if (missing !== undefined) {
      const known = Object.keys(given).join(", ") || "none";
      throw new DataError("MISSING_FIELD", `${stage} needs the field "${missing}", but the row has ${known}.`);
    }
    const value = compute(...inputs.map((name) => row[name] as unknown));
    if (output) row[output[0]] = value;
    else if (!value) {
      const values = inputs.map((name) => `${name} = ${String(row[name])}`).join(", ");
      throw new DataError("ROW_SKIPPED", `${stage} is set to skip a row with ${values}, so there is no result for it.`);
    }
  }
  return row;
}

/** A step is no longer optional if a later one needs its output. So an error names the column that is really missing. */
export const inSequence = (steps: readonly Step[]): Step[] =>
  steps.map((step, i) => {
    const feeds = (later: Step): boolean => step.output !== undefined && later.inputs.includes(step.output[0]);
    return step.isOptional && steps.slice(i + 1).some((later) => !later.isOptional && feeds(later))
      ? { ...step, isOptional: false }
      : step;
  });

/** The steps on which a column depends. None of them is optional. */
export function stepsFor(column: string, steps: readonly Step[]): Step[] {
  const wanted = new Set([column]);
  const kept: Step[] = [];
  for (const step of steps.toReversed()) {
    if (step.output ? !wanted.delete(step.output[0]) : !step.inputs.some((name) => wanted.has(name))) continue;
    for (const name of step.inputs) wanted.add(name);
    kept.unshift({ ...step, isOptional: false });
  }
  return kept;
}
