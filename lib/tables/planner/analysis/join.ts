import { didYouMean } from "../../../base/errors/suggestion.js";
import { call } from "../../functions/calls/call.js";
import type { Resolved } from "../logical/attributes.js";
import { append, join, named } from "../logical/build.js";
import { fail } from "../logical/failure.js";
import type { Relation, RelationColumn, Subquery } from "../logical/relation.js";
import { asNullable } from "../logical/tree.js";
import type { ParsedJoin, Syntax } from "../syntax/tree.js";
import { resolveCondition } from "./expressions.js";
import { columnNamed, findBound, sameName } from "./names.js";
import { columnOf, visibleColumns } from "./relations.js";
import { type Context, type Scope, scopeOver } from "./scope.js";

export function analyzeJoin(syntax: ParsedJoin, context: Context): Relation {
  const { type } = syntax;
  const left = asSide(context.analyze(syntax.left, context));
  if (syntax.lateral && type !== "inner" && type !== "left") {
    fail("UNSUPPORTED_FEATURE", `LATERAL works with inner and left joins, not with a ${type} join.`);
  }
  const outer = syntax.lateral ? scopeOver(left.columns, "LATERAL", context) : context.outer;
  const right = asSide(context.analyze(syntax.right, { ...context, outer, copyLeaves: true }));
  if (syntax.using) return joinUsing(type, syntax.using, left, right);

  const scope = scopeOver([...left.columns, ...right.columns], "a join", context);
  const plan = join(type, left.plan, right.plan, syntax.on ? [resolveOn(syntax.on, left, right, scope)] : []);
  return { plan, columns: sidesAfter(type, left, right).flat() };
}

/** As in Spark, `df.col("k").eq(df.col("k"))` compares the two sides, if each has that column. */
function resolveOn(on: Syntax, left: Relation, right: Relation, scope: Scope): Resolved {
  const standIns: RelationColumn[] = [];
  const boundTo = (side: RelationColumn): Syntax => {
    const column = { name: side.name, attribute: side.attribute };
    standIns.push({ ...column, from: column, hidden: true });
    return { kind: "bound", column };
  };
  const separate = (syntax: Syntax): Syntax => {
    if (syntax.kind !== "call") return syntax;
    const [a, b] = syntax.args;
    if (["=", "<=>"].includes(syntax.name) && a?.kind === "bound" && b?.kind === "bound" && a.column === b.column) {
      const sides = [findBound(a.column, left.columns), findBound(a.column, right.columns)];
      if (sides[0] && sides[1]) return { ...syntax, args: [boundTo(sides[0]), boundTo(sides[1])] };
    }
    return { ...syntax, args: syntax.args.map(separate) };
  };
  const separated = separate(on);
  return resolveCondition(separated, { ...scope, tiers: [...scope.tiers, standIns] });
}

const asSide = ({ plan, columns }: Relation): Relation => ({
  plan,
  columns: columns.map((column) => ({ ...column, joined: true })),
});

/** The columns of each side as the join outputs them. */
function sidesAfter(type: ParsedJoin["type"], left: Relation, right: Relation): [RelationColumn[], RelationColumn[]] {
  const side = ({ columns }: Relation, optional: boolean): RelationColumn[] =>
    columns.map((column) => (optional ? { ...column, attribute: asNullable(column.attribute) } : column));
  return [
    side(left, type === "right" || type === "full"),
    type === "semi" || type === "anti" ? [] : side(right, type === "left" || type === "full"),
  ];
}

/** Shows each shared column once, first. The originals that it stands for remain, hidden, for `t.key`. */
function joinUsing(
  type: ParsedJoin["type"],
  using: readonly string[] | "natural",
  left: Relation,
  right: Relation,
): Relation {
  const has = (side: Relation, name: string): boolean =>
    visibleColumns(side).some((column) => sameName(column.name, name));
  const names =
    using === "natural" ? visibleColumns(left).flatMap(({ name }) => (has(right, name) ? name : [])) : using;
  const find = (side: Relation, label: string, name: string): number => {
    if (has(side, name)) return side.columns.indexOf(columnNamed(name, side.columns));
    const advice = didYouMean(
      name,
      visibleColumns(side).map((column) => column.name),
    );
    return fail("UNRESOLVED_USING_COLUMN_FOR_JOIN", `The ${label} side of the join has no column "${name}".${advice}`);
  };
  const pairs = [...new Set(names)].map((name) => [find(left, "left", name), find(right, "right", name)] as const);
  const equalities = pairs.map(([l, r]): Resolved =>
    call("=", [left.columns[l]!.attribute, right.columns[r]!.attribute]),
  );
  const joined = join<Subquery>(type, left.plan, right.plan, equalities);

  const [lefts, rights] = sidesAfter(type, left, right);
  const merged = (type === "full" ? pairs : []).map(([l, r]) =>
    named(lefts[l]!.name, call("coalesce", [lefts[l]!.attribute, rights[r]!.attribute])),
  );
  const originals = pairs.flatMap(([l, r]) => [lefts[l]!, ...(rights[r] ? [rights[r]] : [])]);
  const shown =
    type === "full"
      ? merged.map(({ attribute }) => columnOf(attribute))
      : pairs.map(([l, r]) => (type === "right" ? rights[r]! : lefts[l]!));
  const hidden = originals.filter((column) => !shown.includes(column)).map((column) => ({ ...column, hidden: true }));
  const rest = [...lefts, ...rights].filter((column) => !originals.includes(column));
  return { plan: append<Subquery>(joined, merged), columns: [...hidden, ...shown, ...rest] };
}
