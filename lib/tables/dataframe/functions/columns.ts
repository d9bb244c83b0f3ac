import { columnList, columnSyntax, text } from "../arguments.js";
import { column, type Column, SortOrder, valueSyntax } from "../column.js";
import { type DataFrame, frame, queryOf } from "../dataframe.js";
import { call, named } from "../syntax.js";
import type { Aliased, Tag } from "../types/aliases.js";
import type { StructOf } from "../types/markers.js";
import type { AsValue, ColumnOrName, Many, NamedColumn, NeedsIn, Operand } from "../types/operands.js";
import { hint } from "../verbs/layout.js";

/**
 * The column of this name in whichever DataFrame uses it. `"a.b"` is a field of a struct, or a column of the
 * DataFrame with the alias `a`; backquotes take a name as it stands.
 */
export function col<K extends string>(name: K): NamedColumn<K> {
  return column(named(text(name, "col")));
}

/** A constant. */
export function lit<const A extends Operand | object>(value: A): AsValue<A> {
  return column(valueSyntax(value));
}

/** A struct whose fields are the given columns, under their names. */
export function struct<const C extends Many<ColumnOrName>>(...fields: C): Column<StructOf<C>, string, NeedsIn<C>> {
  return column(call("struct", columnList(fields, "struct")));
}

/** Asks that a DataFrame be copied to every executor in its next join, so that the other side is not shuffled. */
export function broadcast<T, A = unknown>(small: DataFrame<T> & Aliased<A>): DataFrame<T> & Tag<A> {
  return frame(hint(queryOf(small, "broadcast"), "broadcast"));
}

type Ordering = <C extends ColumnOrName>(key: C) => SortOrder<NeedsIn<C>>;

const ordering =
  (descending: boolean, nullsFirst?: boolean): Ordering =>
  (key) =>
    new SortOrder({ value: columnSyntax(key, descending ? "desc" : "asc"), descending, nullsFirst });

/** Ascending, with nulls first. */
export const asc = ordering(false);
/** The same as `asc`. */
export const asc_nulls_first = ordering(false, true);
/** Ascending, with nulls last. */
export const asc_nulls_last = ordering(false, false);
/** Descending, with nulls last. */
export const desc = ordering(true);
/** Descending, with nulls first. */
export const desc_nulls_first = ordering(true, true);
/** The same as `desc`. */
export const desc_nulls_last = ordering(true, false);
