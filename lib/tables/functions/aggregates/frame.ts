import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { isIntegral, isInterval, isNumeric, isTimestamp } from "../../columns/types.js";
import type { AggregateCall, FrameBound, SortKey, WindowFrame } from "../../expressions/aggregate-call.js";
import type { Expression, Extension } from "../../expressions/expression.js";
import { isFoldable } from "../calls/determinism.js";
import { definitionOf } from "./registry.js";

const UNBOUNDED: FrameBound = { kind: "unbounded" };
const CURRENT: FrameBound = { kind: "current" };

/** The frame that a window call runs over: the one given, once checked, or else Spark's default. */
export function resolveFrame<X extends Extension = never>(
  call: AggregateCall<X>,
  orderBy: readonly SortKey<X>[],
  frame?: WindowFrame,
): WindowFrame {
  const definition = definitionOf(call);
  if (call.distinct) {
    throw new AnalysisError(
      "DISTINCT_WINDOW_FUNCTION_UNSUPPORTED",
      `${call.name} cannot take DISTINCT over a window. To count distinct values, use size(collect_set(...) OVER ...).`,
    );
  }
  if (definition.kind !== "aggregate" && orderBy.length === 0) {
    throw new AnalysisError("WINDOW_FUNCTION_WITHOUT_ORDER", `${call.name} needs an ORDER BY in its window.`);
  }
  if (definition.kind === "ranking" || (definition.kind === "offset" && definition.origin === "row")) {
    const isImplied =
      frame?.start.kind === "unbounded" && frame.end.kind === "current" && definition.kind === "ranking";
    if (frame !== undefined && !isImplied) refuse(`${call.name} takes no frame`);
    return { unit: call.name === "cume_dist" ? "range" : "rows", start: UNBOUNDED, end: CURRENT };
  }
  if (frame === undefined) {
    return orderBy.length > 0
      ? { unit: "range", start: UNBOUNDED, end: CURRENT }
      : { unit: "rows", start: UNBOUNDED, end: UNBOUNDED };
  }
  const { unit, start, end } = frame;
  if (unit === "range" && orderBy.length === 0 && (start.kind !== "unbounded" || end.kind !== "unbounded")) {
    refuse("a RANGE frame needs an ORDER BY");
  }
  for (const bound of [start, end]) if ("offset" in bound) checkOffset(bound.offset, unit, orderBy);
  const [first, last] = [distanceOf(start), distanceOf(end)];
  if (first !== undefined && last !== undefined && first > last) refuse("it starts after it ends");
  return frame;
}

function checkOffset<X extends Extension>(
  offset: Expression,
  unit: WindowFrame["unit"],
  orderBy: readonly SortKey<X>[],
): void {
  if (!isFoldable(offset) || (offset.kind === "literal" && offset.value === null))
    refuse("an offset must be a constant");
  if (unit === "rows")
    return isIntegral(offset.type) ? undefined : refuse("the offset of a ROWS frame must be an integer");
  if (orderBy.length !== 1) refuse("a RANGE frame with an offset needs exactly one ORDER BY key");
  const { type } = orderBy[0]!.value;
  const timely = type.kind === "date" || isTimestamp(type);
  const fits = isNumeric(type)
    ? isNumeric(offset.type)
    : (timely && (isInterval(offset.type) || offset.type.kind === "calendarInterval")) ||
      (type.kind === "date" && isIntegral(offset.type)) ||
      (isInterval(type) && type.kind === offset.type.kind);
  if (!fits) refuse(`an offset of type ${sqlTypeName(offset.type)} does not suit a key of type ${sqlTypeName(type)}`);
}

/** How far after the current row a bound lies, where that is plain to see. */
function distanceOf(bound: FrameBound): number | undefined {
  if (!("offset" in bound)) return bound.kind === "current" ? 0 : undefined;
  const { offset } = bound;
  if (offset.kind !== "literal" || !isIntegral(offset.type)) return undefined;
  return Number(offset.value) * (bound.kind === "preceding" ? -1 : 1);
}

function refuse(reason: string): never {
  throw new AnalysisError("INVALID_WINDOW_FRAME", `The window frame is not valid: ${reason}.`);
}
