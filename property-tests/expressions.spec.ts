import type { DataType } from "#lib/tables/columns/data-type";
import { batchFromRows } from "#lib/tables/columns/rows";
import * as types from "#lib/tables/columns/types";
import type { Value } from "#lib/tables/columns/value";
import { valueAt } from "#lib/tables/columns/vector";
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
