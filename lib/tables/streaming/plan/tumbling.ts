import { LONG, TIMESTAMP } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { literal } from "../../expressions/constructors.js";
import type { Expression } from "../../expressions/expression.js";
import { call } from "../../functions/calls/call.js";
import { evaluateConstant } from "../../functions/calls/evaluate.js";
import { definitionsOf, readsAny, type Resolved, substitute } from "../../planner/logical/attributes.js";
import { argumentsOf, filter, idsOf } from "../../planner/logical/build.js";
import type { AnalyzedPlan, Subquery } from "../../planner/logical/relation.js";
import type { StartKey } from "../operators/tasks.js";

/**
 * Windows that do not overlap can be grouped by their start, which is several times quicker than making a struct for each
 * row. If `input` ends by making such windows, and only one of the `values` reads them, this gives the start in its place.
 */
export function byWindowStart(
  input: AnalyzedPlan,
  values: readonly Resolved[],
  keyCount: number,
): { input: AnalyzedPlan; values: Resolved[]; startKey: StartKey } | undefined {
  if (input.kind === "project" && input.columns.every(({ value }) => value.kind === "attribute")) {
    const definitions = definitionsOf(input.columns);
    return byWindowStart(
      input.child,
      values.map((value) => substitute(value, definitions)),
      keyCount,
    );
  }
  if (input.kind !== "generate" || input.outer) return undefined;
  const [time, ...spacing] = argumentsOf<Subquery>("window", input.collection) ?? [];
  if (time?.kind !== "attribute" || time.type.kind !== "timestamp") return undefined;
  const readers = values.filter((value) => readsAny(value, idsOf(input.generated)));
  const column = values.indexOf(readers[0]!);
  if (readers.length !== 1 || readers[0]!.kind !== "attribute" || column >= keyCount) return undefined;

  const windowsAt = (micros: Integer): (readonly [number, number])[] => {
    const windows = call<Subquery>("window", [literal(micros, TIMESTAMP), ...spacing]) as Expression; // All constants.
    return evaluateConstant(windows, { timeZone: "UTC", now: 0, partitionId: 0 }) as [number, number][];
  };
  const [from, to] = windowsAt(0)[0]!;
  if (windowsAt(from).length > 1 || !Number.isSafeInteger(to - from)) return undefined;
  const micros = call<Subquery>("unix_micros", [time]);
  const past = call<Subquery>("pmod", [call("-", [micros, literal(from, LONG)]), literal(to - from, LONG)]);
  return {
    input: filter<Subquery>(input.child, time.nullable ? [call("isnotnull", [time])] : []),
    values: values.with(column, call<Subquery>("-", [micros, past])),
    startKey: { column, length: to - from, type: input.generated[0]!.type },
  };
}
