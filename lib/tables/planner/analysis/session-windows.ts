import { sqlTypeName } from "../../columns/type-names.js";
import { CALENDAR_INTERVAL, field, INT, STRING, structType, TIMESTAMP } from "../../columns/types.js";
import type { WindowFrame } from "../../expressions/aggregate-call.js";
import { canCoerce } from "../../expressions/coercion.js";
import { attribute, literal } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import { resolveAggregate } from "../../functions/aggregates/resolve.js";
import { call, cast, coerce } from "../../functions/calls/call.js";
import { readsAny, type Resolved } from "../logical/attributes.js";
import { append, filter, idsOf, named } from "../logical/build.js";
import { fail } from "../logical/failure.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";

/** The rows that have a session, each with a column that holds it. */
export interface Sessions {
  readonly column: Attribute;
  /** If the column is among the `keys` of a grouping, the sessions that touch are merged within each group. */
  readonly planFor: (keys: readonly Resolved[]) => AnalyzedPlan;
}

const UNBOUNDED = { kind: "unbounded" } as const;
const BEFORE: WindowFrame = { unit: "rows", start: UNBOUNDED, end: { kind: "preceding", offset: literal(1, INT) } };
const SO_FAR: WindowFrame = { unit: "range", start: UNBOUNDED, end: { kind: "current" } };
const WHOLE: WindowFrame = { unit: "rows", start: UNBOUNDED, end: UNBOUNDED };

/** `session_window(time, gap)`. As in Spark, a row has no session if its time is null or its gap is not positive. */
export function sessionsOf(input: AnalyzedPlan, args: readonly Resolved[]): Sessions {
  if (args.length !== 2) fail("WRONG_NUM_ARGS", "session_window takes a time and a gap, such as '5 minutes'.");
  const start = named("start", timeOf(args[0]!));
  const end = named("end", call<Subquery>("+", [start.attribute, gapOf(args[1]!)]));
  const spans = filter<Subquery>(append(append(input, [start]), [end]), [call(">", [end.attribute, start.attribute])]);
  const column = attribute(
    "session_window",
    structType([field("start", start.value.type), field("end", start.value.type)]),
    false,
  );
  return {
    column,
    planFor(keys) {
      const others = keys.filter((key) => !readsAny(key, idsOf([column])));
      const [plan, from, to] =
        others.length === keys.length
          ? [spans, start.attribute, end.attribute]
          : merged(spans, others, start.attribute, end.attribute);
      const span = call<Subquery>("named_struct", [literal("start", STRING), from, literal("end", STRING), to]);
      return append<Subquery>(plan, [{ attribute: column, value: span }]);
    },
  };
}

/** The plan of a grouping by sessions, taken apart. `spans` gives each row with its own `start` and `end`. */
export interface MergedSessions {
  readonly spans: AnalyzedPlan;
  readonly start: Attribute;
  readonly end: Attribute;
  readonly column: Attribute;
}

/** Recognises what `planFor` gives when it merges sessions. A stream merges them in a way of its own. */
export function mergedSessionsIn(plan: AnalyzedPlan): MergedSessions | undefined {
  if (plan.kind !== "project" || plan.columns.at(-1)?.attribute.name !== "session_window") return undefined;
  const windowIn = (node: AnalyzedPlan | undefined) =>
    node?.kind === "window" && node.functions[0]?.attribute.name === "session" ? node : undefined;
  const first = windowIn(windowIn(windowIn(plan.child)?.child)?.child);
  const [start, end] = [first?.orderBy[0]?.value, first?.functions[0]!.value.args[0]];
  if (!first || start?.kind !== "attribute" || end?.kind !== "attribute") return undefined;
  return { spans: first.child, start, end, column: plan.columns.at(-1)!.attribute };
}

function timeOf(time: Resolved): Resolved {
  if (time.type.kind === "timestamp_ntz") return time;
  if (canCoerce(time.type, TIMESTAMP)) return coerce<Subquery>(time, TIMESTAMP);
  return fail("DATATYPE_MISMATCH", `session_window takes a timestamp first, not ${sqlTypeName(time.type)}.`);
}

function gapOf(gap: Resolved): Resolved {
  const { kind } = gap.type;
  if (kind === "calendarInterval" || kind === "dayTimeInterval" || kind === "yearMonthInterval") return gap;
  if (kind !== "string") {
    fail(
      "DATATYPE_MISMATCH",
      `The gap of session_window is text such as '5 minutes', or an interval, not ${sqlTypeName(gap.type)}.`,
    );
  }
  // Spark drops the rows whose gap it cannot read.
  const interval = cast<Subquery>(gap, CALENDAR_INTERVAL, true);
  const message = call<Subquery>("concat", [
    literal("The gap of session_window must be like '5 minutes', not: ", STRING),
    gap,
  ]);
  const refusal = call<Subquery>("if", [
    call("isnull", [gap]),
    literal(null, CALENDAR_INTERVAL),
    call("raise_error", [message]),
  ]);
  return call<Subquery>("coalesce", [interval, refusal]);
}

/** In order of time, a row opens a session if it starts after every earlier row has ended. It takes one shuffle. */
function merged(
  spans: AnalyzedPlan,
  keys: readonly Resolved[],
  start: Attribute,
  end: Attribute,
): [plan: AnalyzedPlan, start: Attribute, end: Attribute] {
  const computed = keys.map((key) => named("key", key));
  const group = computed.map(({ attribute }) => attribute);
  const inOrder = [{ value: start, descending: false, nullsFirst: true }];
  let plan = append<Subquery>(spans, computed);
  const greatest = (value: Resolved, partitionBy: readonly Attribute[], frame: WindowFrame): Attribute => {
    const column = attribute("session", value.type);
    const functions = [{ attribute: column, value: { ...resolveAggregate<Subquery>("max", [value]), frame } }];
    plan = { kind: "window", child: plan, partitionBy, orderBy: frame === WHOLE ? [] : inOrder, functions };
    return column;
  };
  const continues = call<Subquery>("<=", [start, greatest(end, group, BEFORE)]);
  const opened = greatest(call("if", [continues, literal(null, start.type), start]), group, SO_FAR);
  const closed = greatest(end, [...group, opened], WHOLE);
  return [plan, opened, closed];
}
