import type { DataType } from "../../columns/data-type.js";
import { BOOLEAN, DOUBLE, FLOAT, INT, NULL } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { commonType } from "../../expressions/coercion.js";
import { casterFor } from "./casts.js";
import {
  type Argument,
  define,
  derived,
  fail,
  form,
  type Form,
  type FunctionDefinition,
  maybe,
  type Parameter,
  staged,
} from "./definition.js";
import {
  anything,
  condition,
  double,
  lazy,
  likeFirst,
  optional,
  ordered,
  orNull,
  rest,
  same,
  string,
  where,
} from "./parameters.js";
import { equalityFor } from "./value-set.js";

type Thunk = () => Value;

const allNullable = (args: readonly Argument[]): boolean => args.every(({ nullable }) => nullable);
const likeSecond = derived("T", (types) => types[1]!);

/** In `case(condition, value, ..., otherwise)`, whether a position holds a condition. */
const isCondition = (position: number, count: number): boolean => position % 2 === 0 && position < count - 1;

function caseTypes(args: readonly Argument[]): DataType[] | undefined {
  const [conditions, values] = [true, false].map((wanted) =>
    args.filter((_, i) => isCondition(i, args.length) === wanted),
  );
  const type = commonType(values!.map((value) => value.type));
  if (!type || !conditions!.every((test) => condition.accept(test.type, NULL))) return undefined;
  return args.map((_, i) => (isCondition(i, args.length) ? BOOLEAN : type));
}

const caseResult = maybe(
  likeSecond,
  (args) => args.length % 2 === 0 || args.some((arg, i) => arg.nullable && !isCondition(i, args.length)),
);

function chooseCase(parts: readonly Thunk[]): Value {
  for (let i = 0; i + 1 < parts.length; i += 2) if (parts[i]!() === true) return parts[i + 1]!();
  return parts.length % 2 === 1 ? parts.at(-1)!() : null;
}

function firstPresent(candidates: readonly Thunk[]): Value {
  for (const candidate of candidates) {
    const value = candidate();
    if (value !== null) return value;
  }
  return null;
}

/** Compares in the common type, but gives the first value as it came. */
const nullIf: Form = staged(
  [anything, orNull(anything)],
  maybe(likeFirst),
  ({ types, zone }) => {
    const common = commonType(types)!;
    const [left, right] = types.map((type) => casterFor(type, common, zone));
    const equal = equalityFor(common);
    return (a, b) => (b !== null && equal(left!(a), right!(b)) ? null : a);
  },
  {
    coerce: (args) => {
      const types = args.map(({ type }) => type);
      const common = commonType(types);
      return common && ordered(same).accept(common, common) && types;
    },
  },
);

const comparableWithZero = where(anything, (type) => commonType([type, INT]) !== undefined, "number");
const orZero: Parameter<Value> = { name: "number", accept: (type) => commonType([type, INT]), seesNull: true };

const floats = (args: readonly Argument[]): boolean => args.every(({ type }) => type.kind === "float");

export const conditionals: FunctionDefinition[] = [
  define(
    "case",
    "`CASE WHEN condition THEN value ... ELSE otherwise END`. Only the chosen value is evaluated.",
    form(
      [lazy(condition), lazy(same), rest(lazy(anything))],
      caseResult,
      (test, value, more) => chooseCase([test, value, ...more]),
      {
        coerce: caseTypes,
        control: "case",
      },
    ),
  ),
  define(
    "if",
    "The second argument if the condition is true, and otherwise the third.",
    form([lazy(condition), lazy(same), lazy(same)], caseResult, (...parts) => chooseCase(parts), { control: "case" }),
  ),
  define(
    "coalesce",
    "The first value that is not null. Those after it are not evaluated.",
    form(
      [lazy(same), rest(lazy(same))],
      maybe(likeFirst, allNullable),
      (first, more) => first() ?? firstPresent(more),
      { control: "coalesce" },
    ),
  ),
  define(
    "nvl ifnull",
    "The first value, or the second if that is null.",
    form([lazy(same), lazy(same)], maybe(likeFirst, allNullable), (first, second) => first() ?? second(), {
      control: "coalesce",
    }),
  ),
  define(
    "nvl2",
    "The second argument if the first is not null, and otherwise the third.",
    form(
      [orNull(anything), lazy(same), lazy(same)],
      maybe(likeSecond, (args) => args.slice(1).some(({ nullable }) => nullable)),
      (test, present, absent) => (test === null ? absent() : present()),
    ),
  ),
  define("nullif", "The first value, or null if it equals the second.", nullIf),
  define(
    "nullifzero",
    "The number, or null if it is zero.",
    staged([comparableWithZero], maybe(likeFirst), ({ type, zone }) => {
      const toNumber = casterFor(type, commonType([type, INT])!, zone);
      return (a) => (toNumber(a) === 0 ? null : a);
    }),
  ),
  define(
    "zeroifnull",
    "The number, or zero if it is null.",
    form([orZero], likeFirst, (a) => a ?? 0),
  ),
  define(
    "nanvl",
    "The first number, or the second if that is NaN.",
    form(
      [double, lazy(double)],
      maybe(likeFirst, (args) => args[1]!.nullable),
      (a, otherwise) => (Number.isNaN(a) ? otherwise() : a),
      {
        coerce: (args) =>
          args.every(({ type }) => double.accept(type, NULL))
            ? args.map(() => (floats(args) ? FLOAT : DOUBLE))
            : undefined,
      },
    ),
  ),
  define(
    "assert_true",
    "Fails with the message unless the condition is true.",
    form([orNull(condition), optional(lazy(string))], maybe(NULL), (holds, message) =>
      holds ? null : fail("USER_RAISED_EXCEPTION", message?.() ?? "The condition given to assert_true is not true."),
    ),
  ),
  define(
    "raise_error",
    "Fails with the message.",
    form([orNull(string)], maybe(NULL), (message) => fail("USER_RAISED_EXCEPTION", message ?? "null")),
  ),
];

/** `decode(value, search, result, ..., otherwise)`, in which null finds null. */
export const searchedDecode: Form = staged(
  [orNull(anything), lazy(anything), lazy(anything), rest(lazy(anything))],
  maybe(derived("the results' type", (types) => types[2]!)),
  ({ types }) => {
    const equal = equalityFor(types[0]!);
    return (value, search, result, more) => {
      const parts = [search, result, ...more];
      return chooseCase(parts.map((part, i) => (isCondition(i, parts.length) ? () => equal(value, part()) : part)));
    };
  },
  {
    coerce: (args) => {
      const isCompared = (i: number): boolean => i === 0 || isCondition(i - 1, args.length - 1);
      const [compared, result] = [true, false].map((wanted) =>
        commonType(args.filter((_, i) => isCompared(i) === wanted).map(({ type }) => type)),
      );
      return compared && result && args.map((_, i) => (isCompared(i) ? compared : result));
    },
  },
);
