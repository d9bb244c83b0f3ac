import { keyOf, type Resolved } from "../logical/attributes.js";
import { at, fail } from "../logical/failure.js";
import type { Located } from "../logical/origin.js";
import type { AnalyzedPlan, Relation, RelationColumn } from "../logical/relation.js";
import type { CallSyntax, Select, StarSyntax, Syntax } from "../syntax/tree.js";
import { analyzeLateralView } from "./column-verbs.js";
import { resolve } from "./expressions.js";
import { sameName } from "./names.js";
import { columnOf } from "./relations.js";
import { type Context, scopeOver } from "./scope.js";
import { sessionsOf } from "./session-windows.js";

/** A select that reads its time window as a column, and an input that has that column. */
export interface Windowed {
  readonly select: Select;
  readonly input: Relation;
  /** The plan of the input, for a select with these grouping keys. */
  readonly planFor: (keys: readonly Resolved[]) => AnalyzedPlan;
}

function callsIn(syntax: Syntax, name: string): (CallSyntax & Located)[] {
  if (syntax.kind === "call" && sameName(syntax.name, name)) return [syntax];
  if (syntax.kind === "outer") return [];
  return "args" in syntax
    ? syntax.args.flatMap((arg) => callsIn(arg, name))
    : "child" in syntax
      ? callsIn(syntax.child, name)
      : [];
}

/**
 * `GROUP BY window(time, ...)` first repeats each row for its windows, as a column `window`, and groups by that.
 * `session_window(time, gap)` becomes a column in the same way.
 */
export function withTimeWindows(select: Select, input: Relation, context: Context): Windowed {
  const items = select.groupBy === "all" ? [] : (select.groupBy ?? []);
  const keys = items.flatMap((item) => (item.kind === "key" ? item.value : []));
  const [window] = keys.flatMap((key) => callsIn(key, "window"));
  const isBuiltIn = context.environment.catalog.userFunction("session_window") === undefined;
  const [session] = isBuiltIn
    ? [...keys, ...select.columns].flatMap((syntax) => callsIn(syntax, "session_window"))
    : [];
  const first = window ?? session;
  if (!first) return { select, input, planFor: () => input.plan };
  if (window && session)
    at(session, () => fail("UNSUPPORTED_FEATURE", "A query cannot group by both window and session_window."));

  const name = first.name.toLowerCase();
  const scope = scopeOver(input.columns, name, context);
  const argumentsOf = ({ args }: CallSyntax): Resolved[] => args.map((arg) => resolve(arg, scope));
  const isSame = (call: CallSyntax): boolean =>
    call === first || argumentsOf(call).map(keyOf).join() === argumentsOf(first).map(keyOf).join();
  const replace = (syntax: Syntax): Syntax => {
    const [found] = callsIn(syntax, name);
    if (found === syntax) return isSame(found) ? { kind: "name", parts: [name] } : syntax;
    if (found && "args" in syntax) return { ...syntax, args: syntax.args.map(replace) };
    return found && "child" in syntax ? { ...syntax, child: replace(syntax.child) } : syntax;
  };
  const groupBy = items.map((item) => (item.kind === "key" ? { ...item, value: replace(item.value) } : item));
  const starOfInput = (star: StarSyntax): Syntax =>
    star.qualifier.length > 0 ? star : { ...star, except: [...(star.except ?? []), { kind: "name", parts: [name] }] };
  const rewritten: Select = {
    ...select,
    columns: select.columns.map((column) =>
      replace(column.kind === "star" && !window && !column.of ? starOfInput(column) : column),
    ),
    ...(items.length > 0 && { groupBy }),
    ...(select.having && { having: replace(select.having) }),
  };
  const own = input.columns.map((column) => (sameName(column.name, name) ? { ...column, hidden: true } : column));
  const windowed = (added: readonly RelationColumn[], planFor: Windowed["planFor"]): Windowed => ({
    select: rewritten,
    input: { plan: planFor([]), columns: [...own, ...added] },
    planFor,
  });

  if (session) {
    const { column, planFor } = at(session, () => sessionsOf(input.plan, argumentsOf(session)));
    return windowed([columnOf(column)], planFor);
  }
  const { plan, columns } = analyzeLateralView(
    { kind: "lateralView", generator: first, outer: false, columns: [] },
    input,
    context,
  );
  return windowed(columns.slice(own.length), () => plan);
}
