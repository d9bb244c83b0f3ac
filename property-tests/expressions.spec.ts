import type { DataType } from "#lib/tables/columns/data-type";
import { fromBigInt } from "#lib/tables/columns/integer";
import { batchFromRows } from "#lib/tables/columns/rows";
import * as types from "#lib/tables/columns/types";
import type { Value } from "#lib/tables/columns/value";
import { valueAt, valuesOf } from "#lib/tables/columns/vector";
import { call, cast } from "#lib/tables/functions/calls/call";
import { compilePredicate, compileProjection } from "#lib/tables/functions/codegen/compile";
import { attribute, literal } from "#lib/tables/expressions/constructors";
import { interpret } from "#lib/tables/functions/calls/evaluate";
import type { Expression } from "#lib/tables/expressions/expression";
import { formatExpression } from "#lib/tables/functions/calls/format";
import type { FunctionDefinition } from "#lib/tables/functions/scalar/definition";
import { functionsByTopic, scalarFunctions } from "#lib/tables/functions/scalar/registry";
import fc from "fast-check";
import { AnalysisError, LinealError } from "lineal";
import { expect, it } from "vitest";
import { anyValue } from "../spec/support/column-values.js";

const { BOOLEAN, INT, STRING, arrayType, field } = types;
const ENVIRONMENT = { timeZone: "Europe/Oslo", now: 1_700_000_000_000_000, partitionId: 0 };

const TYPES: DataType[] = [
  ...[BOOLEAN, BOOLEAN, types.BYTE, INT, INT, INT, types.LONG, types.FLOAT, types.DOUBLE, STRING, STRING, STRING],
  ...[
    types.decimalType(6, 2),
    types.decimalType(38, 10),
    types.BINARY,
    types.DATE,
    types.TIMESTAMP,
    types.TIMESTAMP_NTZ,
  ],
  ...[types.NULL, types.yearMonthInterval(), types.dayTimeInterval(), arrayType(INT), arrayType(STRING)],
  ...[types.mapType(STRING, INT), types.structType([field("a", INT), field("b", STRING)])],
];
const INPUT = TYPES.map((type, i) => attribute(`c${i}`, type));

/** Few strings, so that dictionaries repeat, and ones that mean something to some function. Counts stay small. */
const TEXTS = [
  "",
  "a",
  "12",
  "-1.5",
  "2024-02-29",
  "month",
  "%a_",
  "(a|b)",
  "UTC",
  "$.a",
  '{"a":[1]}',
  "a INT",
  "99.9",
  "%s",
  "é😀",
];
const valueOf = (type: DataType): fc.Arbitrary<Value> =>
  type.kind === "string"
    ? fc.option(fc.constantFrom(...TEXTS))
    : type.kind === "int"
      ? fc.option(fc.integer({ min: -9, max: 30 }))
      : type.kind === "decimal"
        ? fc.option(fc.integer({ min: -999_999, max: 999_999 }))
        : anyValue(type);

const anyRows = fc.array(fc.tuple(...TYPES.map(valueOf)), { minLength: 1, maxLength: 8 });

const anyLeaf: fc.Arbitrary<Expression> = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom(...INPUT) },
  fc.constantFrom(...TYPES).chain((type) => valueOf(type).map((value) => literal(value, type))),
);

/** These make as much as an argument says, which for a random long is too much to be quick. */
const BULKY = /^(sequence|repeat|space|array_repeat|array_insert|[lr]pad)$/;

function attempt<T>(work: () => T, expected: typeof LinealError = LinealError): T | LinealError {
  try {
    return work();
  } catch (error) {
    if (error instanceof expected) return error;
    throw error;
  }
}

/** The first call that the function takes, of those that can be made from neighbours in `pool`. */
function someCall({ name, forms }: FunctionDefinition, pool: readonly Expression[]): Expression | undefined {
  const args = BULKY.test(name)
    ? pool.filter((arg) => /^(int|array)$/.test(arg.type.kind) && arg.kind !== "call")
    : pool;
  const most = Math.max(...forms.map(({ parameters }) => parameters.length)) + 1;
  for (let from = 0; from < args.length; from++) {
    const made = attempt(() => call(name, args.slice(from, from + most - (from % (most + 1)))));
    if (!(made instanceof Error)) return made;
  }
  return undefined;
}

/** Both ways must give the same values, or both must fail, and with an error of Lineal's own. */
function check(expression: Expression, given: readonly Value[][]): void {
  const evaluate = attempt(() => interpret(expression, INPUT, ENVIRONMENT));
  if (evaluate instanceof Error) return;
  const outcomes = given.map((row) => ({ row, value: attempt(() => evaluate(row)) }));
  const text = formatExpression(expression);
  const project = compileProjection([expression], INPUT, ENVIRONMENT);
  for (const { row, value } of outcomes) {
    if (value instanceof Error)
      expect(
        attempt(() => project(batchFromRows(INPUT, [row]))),
        text,
      ).toBeInstanceOf(LinealError);
  }
  // Each row comes twice, so that what is computed once for each entry of a dictionary is tested too.
  const good = [...outcomes, ...outcomes].filter(({ value }) => !(value instanceof Error));
  const batch = batchFromRows(
    INPUT,
    good.map(({ row }) => row),
  );
  const [vector] = project(batch).columns;
  const values = good.map(({ value }) => value);
  expect(
    values.map((_, i) => valueAt(vector!, expression.type, i)),
    text,
  ).toEqual(values);
  if (!expression.nullable) expect(values, text).not.toContain(null);
  if (expression.type.kind === "boolean") {
    const selected = compilePredicate(expression, INPUT, ENVIRONMENT)(batch);
    expect([...selected], text).toEqual(values.flatMap((value, i) => (value === true ? [i] : [])));
  }
}

it("compiles every function to what the interpreter computes", () => {
  const tested = new Set<string>();
  const candidates = scalarFunctions.filter(({ deterministic }) => deterministic);
  fc.assert(
    fc.property(fc.array(anyLeaf, { minLength: 30, maxLength: 30 }), anyRows, (pool, rows) => {
      for (const definition of candidates) {
        const expression = someCall(definition, pool);
        if (expression) check(expression, rows);
        if (expression) tested.add(definition.name);
      }
    }),
    { seed: 1, numRuns: 10, endOnFailure: true },
  );
  expect(tested.size).toBeGreaterThan(0.85 * candidates.length);
});

it("compiles nested operators, conditions and casts to what the interpreter computes", () => {
  const operators = ["Arithmetic", "Comparison and logic", "Conditions"].flatMap((topic) => functionsByTopic[topic]!);
  const anyStep = fc.oneof(
    { weight: 5, arbitrary: fc.constantFrom(...operators) },
    fc.tuple(fc.constantFrom(...TYPES), fc.boolean()),
  );
  fc.assert(
    fc.property(
      fc.array(anyLeaf, { minLength: 12, maxLength: 12 }),
      fc.array(anyStep, { minLength: 6, maxLength: 6 }),
      anyRows,
      (leaves, steps, rows) => {
        // Each step may use what the steps before it made.
        const pool = [...leaves];
        for (const step of steps) {
          const made = Array.isArray(step)
            ? attempt(() => cast(pool[0]!, ...step), AnalysisError)
            : someCall(step, pool);
          if (made === undefined || made instanceof Error) continue;
          check(made, rows);
          pool.splice(steps.indexOf(step) % 3, 0, made);
        }
      },
    ),
    { seed: 2, numRuns: 150, endOnFailure: true },
  );
});

it("takes shortcuts through doubles only where they are exact", () => {
  const exact = [
    [4, 0],
    [9, 2],
    [15, 2],
    [16, 1],
    [18, 0],
    [30, 4],
    [38, 0],
    [38, 25],
  ].map(([precision, scale]) => types.decimalType(precision!, scale!));
  const edges = [
    0n,
    2n ** 26n,
    2n ** 31n,
    2n ** 53n,
    2n ** 53n / 10n,
    2n ** 54n / 10n,
    2n ** 53n / 100n,
    10n ** 15n,
    10n ** 4n,
  ];
  const operand = fc.constantFrom<DataType>(INT, types.LONG, ...exact).chain((type) =>
    fc.tuple(fc.constantFrom(...edges), fc.bigInt(-3n, 3n), fc.constantFrom(1n, -1n)).map(([edge, step, sign]) => {
      const limit =
        type.kind === "decimal" ? 10n ** BigInt(type.precision) : type.kind === "int" ? 2n ** 31n : 2n ** 63n;
      return { column: attribute("x", type), value: fromBigInt(((edge + step) * sign) % limit) };
    }),
  );
  const property = fc.property(operand, operand, (a, b) => {
    const [input, row] = [
      [a.column, b.column],
      [a.value, b.value],
    ];
    const sums = ["+", "-", "*", "try_add", "try_multiply"].map((name) => call(name, input));
    const casts = [types.DOUBLE, b.column.type].flatMap((to) => [cast(a.column, to), cast(a.column, to, true)]);
    for (const expression of [...sums, ...casts]) {
      const compiled = compileProjection([expression], input, ENVIRONMENT);
      const actual = attempt(() => valueAt(compiled(batchFromRows(input, [row])).columns[0]!, expression.type, 0));
      expect(actual).toEqual(attempt(() => interpret(expression, input, ENVIRONMENT)(row)));
    }
  });
  fc.assert(property, { seed: 3, numRuns: 400 });
});

it("evaluates the second side of a condition early only where that cannot fail", () => {
  const input = [attribute("a", INT), attribute("b", INT)];
  const [a, b, zero] = [input[0]!, input[1]!, literal(0, INT)];
  const rows = [null, 0, 1].flatMap((x) => [null, 0, 1].map((y) => [x, y]));
  const tests = [call("!=", [b, zero]), call("isnull", [a]), call("<", [a, b]), call("=", [call("%", [a, b]), zero])];
  for (const [outer, inner] of [
    ["and", "or"],
    ["or", "and"],
    ["and", "and"],
  ] as const) {
    for (const [x, y, z] of tests.flatMap((x) => tests.flatMap((y) => tests.map((z) => [x, y, z] as const)))) {
      const condition = call(outer, [x, call(inner, [y, z])]);
      const evaluate = interpret(condition, input, ENVIRONMENT);
      expect(attempt(() => [...compilePredicate(condition, input, ENVIRONMENT)(batchFromRows(input, rows))])).toEqual(
        attempt(() => rows.flatMap((row, i) => (evaluate(row) === true ? [i] : []))),
      );
    }
  }
});

it("computes a function of a lasting dictionary once, unless an entry that no row uses makes it fail", () => {
  const input = [attribute("n", INT), attribute("s", STRING)];
  const [s, dictionary] = [input[1]!, ["12", "bad", "-7"]];
  const strings = { values: Int32Array.of(2, 0, 1, 2), valid: Uint8Array.of(1, 1, 0, 1), dictionary };
  const batch = { length: 4, columns: [batchFromRows(input, [[1], [2], [3], [4]]).columns[0]!, strings] };
  const cases: [Expression, Value[]][] = [
    [cast(s, INT), [-7, 12, null, -7]],
    [cast(s, INT, true), [-7, 12, null, -7]],
    [call("coalesce", [call("reverse", [s]), literal("none", STRING)]), ["7-", "21", "none", "7-"]],
  ];
  for (const [expression, expected] of cases) {
    const project = compileProjection([expression], input, ENVIRONMENT);
    const vectors = Array.from({ length: 5 }, () => project(batch).columns[0]!);
    for (const vector of vectors) expect(valuesOf(vector, expression.type)).toEqual(expected);
    expect(vectors[4]!.dictionary).toBe(vectors[3]!.dictionary);
  }
});
