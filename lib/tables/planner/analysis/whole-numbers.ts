// JavaScript cannot say whether 2 or 1e9 is meant as an int, so arithmetic with such a number is done in 64 bits.
// With a small number the result is still declared an int, as it is in SQL: see `ROOMY_INT`.
import { holds, isRoomyInt, ROOMY_INT, withoutRoom, withRoomOf } from "../../columns/marks.js";
import { isIntegral, LONG, typesEqual } from "../../columns/types.js";
import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { call, coerce } from "../../functions/calls/call.js";
import type { Resolved } from "../logical/attributes.js";
import type { Subquery } from "../logical/relation.js";
import type { CallSyntax } from "../syntax/tree.js";

/** From these sizes on, a constant says that the result is meant to be large, and it is declared a bigint. */
const LEAST_FOR_BIGINT: Readonly<Record<string, number>> = { "*": 1e3, "+": 1e6, "-": 1e6 };

/** The functions whose answer for an int differs from that for a bigint of the same value. */
const COUNTING_BITS =
  /^(?:hash|xxhash64|shift\w+|<<|>>>?|bit_count|bit_get|getbit|typeof|try_(?:add|subtract|multiply))$/;

/** A call of a built-in function, in which whole numbers get the room that they need and keep the meaning they had. */
export function callWithRoom(
  { name, args: written, isFromJavaScript }: CallSyntax,
  args: readonly Resolved[],
): Resolved {
  const constants = written.flatMap((arg) =>
    isFromJavaScript && arg.kind === "literal" && arg.type.kind === "int" ? [Math.abs(Number(arg.value))] : [],
  );
  if (constants.length === 0 || !args.every(({ type }) => isIntegral(type))) return callAsDeclared(name, args);
  const inLongs = call<Subquery>(
    name,
    args.map((arg) => coerce<Subquery>(arg, LONG)),
  );
  const staysInt =
    constants.every((size) => size < LEAST_FOR_BIGINT[name]!) &&
    args.every(({ type }) => type.kind !== "long" || isRoomyInt(type));
  return staysInt
    ? { ...inLongs, type: ROOMY_INT }
    : { ...inLongs, type: isRoomyInt(inLongs.type) ? LONG : inLongs.type };
}

/**
 * The call has the type that ints would give it. It keeps their room where that changes nothing else, and otherwise
 * takes them as ints, which is an error for a value that does not fit.
 */
export function callAsDeclared(name: string, args: readonly Resolved[]): Resolved {
  if (!args.some(({ type }) => holds(type, isRoomyInt))) return call<Subquery>(name, args);
  const asInts = args.map((arg) => coerce<Subquery>(arg, withoutRoom(arg.type)));
  const narrow = call<Subquery>(name, asInts);
  const wide = COUNTING_BITS.test(name) ? undefined : attempt(name, args);
  if (!wide) return narrow;
  const type = withRoomOf(narrow.type, wide.type);
  if (typesEqual(type, wide.type)) return { ...wide, type };
  const hasSameDigits = type.kind === "decimal" && wide.type.kind === "decimal" && type.scale === wide.type.scale;
  return hasSameDigits ? coerce<Subquery>(wide, type) : narrow;
}

function attempt(name: string, args: readonly Resolved[]): Resolved | undefined {
  try {
    return call<Subquery>(name, args);
  } catch (error) {
    if (error instanceof AnalysisError) return undefined;
    throw error;
  }
}
