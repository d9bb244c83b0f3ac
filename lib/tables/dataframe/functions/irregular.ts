// The functions whose arguments differ from SQL's, or whose type depends on the value of an argument.
import { operandSyntax, text } from "../arguments.js";
import { column, type Column, valueSyntax } from "../column.js";
import { call } from "../syntax.js";
import type { Checked } from "../types/checks.js";
import type { Reads } from "../types/markers.js";
import type { AsColumn, ColumnOrName, Consumed, NeedsIn, Operand } from "../types/operands.js";
import type { Operated } from "../types/operators.js";
import type { IsOneName, Untyped } from "../types/row.js";
import type { SqlFunction } from "../types/signature.js";
import { sqlFunction } from "./sql-function.js";

const trimming =
  <Name extends string>(name: Name): SqlFunction<Name, ["text", "value?"], "string"> =>
  (...[given, characters]: readonly unknown[]) =>
    column(call(name, [...(characters === undefined ? [] : [valueSyntax(characters)]), operandSyntax(given)]));

/** `trim(text, characters?)`: removes spaces, or any of the given characters, from both ends. */
export const trim = trimming("trim");
/** `ltrim(text, characters?)`: removes spaces, or any of the given characters, from the start. */
export const ltrim = trimming("ltrim");
/** `rtrim(text, characters?)`: removes spaces, or any of the given characters, from the end. */
export const rtrim = trimming("rtrim");

type DateUnit = "year" | "yyyy" | "yy" | "quarter" | "month" | "mon" | "mm" | "week";
type TimeUnit = DateUnit | "day" | "dd" | "hour" | "minute" | "second" | "millisecond" | "microsecond";

type UnitProblem<U, Known> = U extends string
  ? IsOneName<U> extends true
    ? Lowercase<U> extends Known
      ? never
      : `There is no unit '${U}' to truncate this to.`
    : never
  : never;

/** A unit that only run time knows may be a wrong one, and that gives null. */
type Truncated<U, A, User extends string> = [User] extends [string]
  ? Operated<Date | (U extends string ? (string extends U ? null : never) : null), AsColumn<A>, "time", User>
  : never;

/** The start of the unit in which a timestamp falls: `date_trunc("hour", "pickup")`. */
export function date_trunc<U extends string | Column, A extends Operand>(
  unit: Checked<U, UnitProblem<U, TimeUnit>>,
  time: A,
): Truncated<U, A, "date_trunc"> {
  return column(call("date_trunc", [valueSyntax(unit), operandSyntax(time)]));
}

/** The first day of a date's year, quarter, month or week: `trunc("born", "month")`. */
export function trunc<A extends Operand, U extends string | Column>(
  date: A,
  unit: Checked<U, UnitProblem<U, DateUnit>>,
): Truncated<U, A, "trunc"> {
  return column(call("trunc", [operandSyntax(date), valueSyntax(unit)]));
}

/** Each bit of a whole number, flipped. */
export const bitwise_not = sqlFunction("~", ["number"], "whole");

/** The name of a column's type. */
const typeOf = sqlFunction("typeof", ["any"], "string", "never");
export { typeOf as typeof };

export { map as create_map } from "./collections.js";
export { timestampadd as timestamp_add, timestampdiff as timestamp_diff } from "./dates.js";
export { negative as negate } from "./math.js";

/** Calls any built-in or registered function by its name. */
export function call_function<const C extends readonly Operand[]>(
  name: string,
  ...args: C
): Column<Untyped, string, Consumed<NeedsIn<Extract<C[number], ColumnOrName>>, "call_function"> | Reads<string>> {
  return column(call(text(name, "call_function").toLowerCase(), args.map(operandSyntax)));
}
export { call_function as call_udf };
