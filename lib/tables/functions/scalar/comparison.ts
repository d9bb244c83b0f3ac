import type { DataType } from "../../columns/data-type.js";
import { comparatorFor } from "../../columns/ordering.js";
import { BOOLEAN, isFloating, isNested } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { define, form, type Form, type FunctionDefinition, maybe, staged } from "./definition.js";
import { anything, condition, constant, double, lazy, likeFirst, ordered, orNull, rest, same } from "./parameters.js";
import { equalityFor, setsOf } from "./value-set.js";

const comparable = ordered(same);

type Template = (a: string, b: string) => string;

/** @param floating The test for doubles, among which NaN is the greatest and equals itself. */
function comparison(holds: (order: number) => boolean, sign: string, floating: Template): Form {
  const inline = ([type]: readonly DataType[], a: string, b: string): string | undefined => {
    if (isNested(type!) || type!.kind === "binary") return undefined;
    // JavaScript orders strings by UTF-16 unit, and Spark by code point.
    if (type!.kind === "string" && !sign.endsWith("==")) return undefined;
    return isFloating(type!) ? floating(a, b) : `${a} ${sign} ${b}`;
  };
  return staged(
    [comparable, comparable],
    BOOLEAN,
    ({ types }) => {
      const compare = comparatorFor(types[0]!);
      return (a, b) => holds(compare(a, b));
    },
    { inline },
  );
}

const nan = (a: string): string => `${a} !== ${a}`;
const equalDoubles: Template = (a, b) => `(${a} === ${b} || (${nan(a)} && ${nan(b)}))`;
const atMost: Template = (a, b) => `(${nan(b)} || ${a} <= ${b})`;

/** Null if the value is not found and the list has a null, which might have been it. */
const membership = maybe(BOOLEAN, (args) => args.some(({ nullable }) => nullable));

const extreme = (sign: 1 | -1): Form =>
  staged(
    [orNull(comparable), orNull(comparable), rest(orNull(comparable))],
    maybe(likeFirst, (args) => args.every(({ nullable }) => nullable)),
    ({ type }) => {
      const compare = comparatorFor(type);
      const better = (a: Value, b: Value): Value => (a === null || (b !== null && sign * compare(b, a) > 0) ? b : a);
      return (first, second, others) => others.reduce(better, better(first, second));
    },
  );

const connective = (control: "and" | "or", decisive: boolean): Form =>
  form(
    [orNull(condition), lazy(condition)],
    maybe(BOOLEAN, (args) => args.some(({ nullable }) => nullable)),
    (left, evaluateRight) => {
      if (left === decisive) return decisive;
      const right = evaluateRight();
      return right === decisive ? decisive : left === null ? null : right;
    },
    { control },
  );

export const comparisons: FunctionDefinition[] = [
  define(
    "=",
    "Whether two values are equal. NaN equals NaN.",
    comparison((order) => order === 0, "===", equalDoubles),
  ),
  define(
    "!=",
    "Whether two values differ.",
    comparison(
      (order) => order !== 0,
      "!==",
      (a, b) => `!${equalDoubles(a, b)}`,
    ),
  ),
  define(
    "<",
    "Whether the first value is less.",
    comparison(
      (order) => order < 0,
      "<",
      (a, b) => `!${atMost(b, a)}`,
    ),
  ),
  define(
    "<=",
    "Whether the first value is less or equal.",
    comparison((order) => order <= 0, "<=", atMost),
  ),
  define(
    ">",
    "Whether the first value is greater. NaN is the greatest number.",
    comparison(
      (order) => order > 0,
      ">",
      (a, b) => `!${atMost(a, b)}`,
    ),
  ),
  define(
    ">=",
    "Whether the first value is greater or equal.",
    comparison(
      (order) => order >= 0,
      ">=",
      (a, b) => atMost(b, a),
    ),
  ),
  define(
    "<=> equal_null",
    "Whether two values are equal, counting null as a value. Never null.",
    staged([orNull(comparable), orNull(comparable)], BOOLEAN, ({ types }) => equalityFor(types[0]!)),
  ),
  define(
    "between",
    "Whether a value lies between two bounds, both included.",
    staged([comparable, orNull(comparable), orNull(comparable)], membership, ({ types }) => {
      const compare = comparatorFor(types[0]!);
      return (value, low, high) => {
        if ((low !== null && compare(value, low) < 0) || (high !== null && compare(value, high) > 0)) return false;
        return low === null || high === null ? null : true;
      };
    }),
  ),
  define(
    "in",
    "Whether the first value equals one of the others.",
    staged([comparable, rest(constant(orNull(comparable)))], membership, ({ types, args }) => {
      const members = setsOf(types[0]!)(args.slice(1).map((arg) => arg.constant() ?? null));
      const otherwise = members.has(null) ? null : false;
      return (value) => members.has(value) || otherwise;
    }),
    staged([comparable, rest(orNull(comparable))], membership, ({ types }) => {
      const equal = equalityFor(types[0]!);
      return (value, list) => list.some((member) => equal(value, member)) || (list.includes(null) ? null : false);
    }),
  ),
  define("and", "Whether both hold. The second is not evaluated if the first is false.", connective("and", false)),
  define("or", "Whether either holds. The second is not evaluated if the first is true.", connective("or", true)),
  define(
    "not",
    "The opposite of a condition.",
    form([condition], BOOLEAN, (a) => !a, { inline: (_, a) => `!${a}` }),
  ),
  define(
    "isnull",
    "Whether a value is null.",
    form([orNull(anything)], BOOLEAN, (a) => a === null, { control: "isnull" }),
  ),
  define(
    "isnotnull",
    "Whether a value is not null.",
    form([orNull(anything)], BOOLEAN, (a) => a !== null, { control: "isnotnull" }),
  ),
  define("isnan", "Whether a value is NaN. Null is not.", form([orNull(double)], BOOLEAN, Number.isNaN)),
  define("greatest", "The greatest of the values that are not null.", extreme(1)),
  define("least", "The least of the values that are not null.", extreme(-1)),
];
