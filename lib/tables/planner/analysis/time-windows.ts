import { keyOf } from "../logical/attributes.js";
import { at } from "../logical/failure.js";
import type { Relation } from "../logical/relation.js";
import type { CallSyntax, Select, Syntax } from "../syntax/tree.js";
import { analyzeLateralView } from "./column-verbs.js";
import { resolve } from "./expressions.js";
import { sameName } from "./names.js";
import { type Context, scopeOver } from "./scope.js";
import { refuseKnownFunction } from "./unsupported-functions.js";

const WINDOW: Syntax = { kind: "name", parts: ["window"] };

const windowCallIn = (syntax: Syntax): CallSyntax | undefined => {
  if (syntax.kind === "call") return syntax.name.toLowerCase() === "window" ? syntax : undefined;
  return "child" in syntax ? windowCallIn(syntax.child) : undefined;
};

/** `GROUP BY window(time, ...)` first repeats each row for its windows, as a column `window`, and groups by that. */
export function withTimeWindows(select: Select, input: Relation, context: Context): [Select, Relation] {
  const items = select.groupBy === "all" ? [] : (select.groupBy ?? []);
  const keys = items.flatMap((item) => (item.kind === "key" ? item.value : []));
  for (const key of keys)
    if (key.kind === "call" && sameName(key.name, "session_window"))
      at(key, () => refuseKnownFunction("session_window"));
  const [generator] = keys.flatMap((key) => windowCallIn(key) ?? []);
  if (!generator) return [select, input];

  const scope = scopeOver(input.columns, "window", context);
  const keyOfCall = ({ args }: CallSyntax): string => args.map((arg) => keyOf(resolve(arg, scope))).join();
  const replace = (syntax: Syntax): Syntax => {
    const found = windowCallIn(syntax);
    if (!found || keyOfCall(found) !== keyOfCall(generator)) return syntax;
    return "child" in syntax ? { ...syntax, child: replace(syntax.child) } : WINDOW;
  };
  const groupBy = items.map((item) => (item.kind === "key" ? { ...item, value: replace(item.value) } : item));
  const { plan, columns } = analyzeLateralView(
    { kind: "lateralView", generator, outer: false, columns: [] },
    input,
    context,
  );
  const isShadowed = (name: string, i: number): boolean => sameName(name, "window") && i < input.columns.length;
  return [
    { ...select, groupBy, columns: select.columns.map(replace) },
    { plan, columns: columns.map((column, i) => (isShadowed(column.name, i) ? { ...column, hidden: true } : column)) },
  ];
}
