import type { DataType } from "../../columns/data-type.js";
import { fromBigInt } from "../../columns/integer.js";
import { comparatorFor } from "../../columns/ordering.js";
import { arrayType, BOOLEAN, field, INT, isIntegral, structType } from "../../columns/types.js";
import { valueBytes } from "../../columns/value-bytes.js";
import type { Integer, Value } from "../../columns/value.js";
import { coerce } from "../calls/call.js";
import type { Accumulator } from "./accumulators/accumulator.js";
import { BoxedAccumulator } from "./accumulators/boxed.js";
import { Extremum } from "./accumulators/extremum.js";
import { type AggregateDefinition, constantOf } from "./definition.js";

type Row = readonly Value[];
type Names = readonly [name: string, ...aliases: string[]];

/** Reduces the rows of a group to one, and gives its last column. `reduce` returns `held` to keep it. */
function reducer(inputTypes: readonly DataType[], reduce: (held: Row, next: Row) => Row): Accumulator {
  const add = (box: { row: Row | null; bytes: number }, next: Row): void => {
    const row = box.row === null ? next : reduce(box.row, next);
    if (row === box.row) return;
    box.row = [...row];
    box.bytes = 40 + valueBytes(row);
  };
  return new BoxedAccumulator<Parameters<typeof add>[0]>({
    inputTypes,
    stateType: structType(inputTypes.map((type, i) => field(`_${i}`, type))),
    empty: () => ({ row: null, bytes: 0 }),
    add,
    merge: add,
    save: (box) => box.row,
    value: (box) => box.row?.at(-1) ?? null,
    bytes: (box) => box.bytes,
  });
}

/** Keeps the first `count` rows of a group in some order, and gives an array of their last column. */
function leaders(inputTypes: readonly DataType[], count: number, compare: (a: Row, b: Row) => number): Accumulator {
  const add = (box: { rows: Row[]; bytes: number }, row: Row): void => {
    const place = box.rows.findLastIndex((held) => compare(held, row) <= 0) + 1;
    if (place === count) return;
    box.rows.splice(place, 0, [...row]);
    box.bytes += valueBytes(row) - (box.rows.length > count ? valueBytes(box.rows.pop()!) : 0);
  };
  return new BoxedAccumulator<Parameters<typeof add>[0]>({
    inputTypes,
    stateType: arrayType(structType(inputTypes.map((type, i) => field(`_${i}`, type)))),
    empty: () => ({ rows: [], bytes: 40 }),
    add,
    merge: (box, saved: readonly Row[]) => saved.forEach((row) => add(box, row)),
    save: ({ rows }) => [...rows],
    value: ({ rows }) => (rows.length === 0 ? null : rows.map((row) => row.at(-1)!)),
    bytes: (box) => box.bytes,
  });
}

const extremum = (name: string, doc: string, greatest: boolean): AggregateDefinition => ({
  kind: "aggregate",
  name,
  doc,
  arity: [1, 1],
  resolve: (args) => ({ args: [args.orderable(0)], type: args.at(0).type }),
  accumulator: ({ type }) => new Extremum(type, greatest),
});

const logical = ([name, ...aliases]: Names, doc: string, greatest: boolean): AggregateDefinition => ({
  ...extremum(name, doc, greatest),
  aliases,
  resolve: (args) => ({ args: [args.boolean(0)], type: BOOLEAN }),
});

const extremumBy = (name: string, doc: string, sign: 1 | -1): AggregateDefinition => ({
  kind: "aggregate",
  name,
  doc: `${doc} With a count, an array from so many rows.`,
  arity: [2, 3],
  resolve(args) {
    const [value, key] = [args.at(0), args.orderable(1)];
    if (args.all.length === 2) return { args: [value, key], type: value.type };
    return { args: [value, key, args.integer(2, 1)], type: arrayType(value.type) };
  },
  reads: ({ args: [value, key] }) => ({ inputs: [key!, value!], required: 1 }),
  accumulator(call) {
    const { args, type } = call;
    const compare = comparatorFor(args[1]!.type);
    if (args.length === 3) {
      return leaders(
        [args[1]!.type, args[0]!.type],
        Number(constantOf(call, 2)),
        (a, b) => compare(b[0]!, a[0]!) * sign,
      );
    }
    return reducer([args[1]!.type, type], (held, next) => (compare(held[0]!, next[0]!) * sign > 0 ? held : next));
  },
});

const positional = (
  [name, ...aliases]: Names,
  doc: string,
  reduce: (held: Row, next: Row) => Row,
): AggregateDefinition => ({
  kind: "aggregate",
  name,
  aliases,
  doc: `${doc} A second argument of true skips nulls.`,
  arity: [1, 2],
  accepts: "IGNORE NULLS",
  resolve: (args) => ({ args: [args.at(0)], type: args.at(0).type, ignoreNulls: args.flag(1) }),
  reads: ({ args, ignoreNulls }) => ({ inputs: args, required: ignoreNulls ? 1 : 0 }),
  accumulator: ({ type }) => reducer([type], reduce),
});

const bitwise = (name: string, word: string, combine: (a: bigint, b: bigint) => bigint): AggregateDefinition => ({
  kind: "aggregate",
  name,
  doc: `The bitwise ${word} of the values.`,
  arity: [1, 1],
  resolve(args) {
    const arg = args.at(0).type.kind === "null" ? coerce(args.at(0), INT) : args.at(0);
    return isIntegral(arg.type) ? { args: [arg], type: arg.type } : args.mismatch(0, "an integer");
  },
  accumulator: ({ type }) =>
    // The input is integral.
    reducer([type], ([held], [next]) => [fromBigInt(combine(BigInt(held as Integer), BigInt(next as Integer)))]),
});

export const choices: readonly AggregateDefinition[] = [
  extremum("min", "The least value.", false),
  extremum("max", "The greatest value.", true),
  extremumBy("min_by", "The first argument at the row where the second is least.", -1),
  extremumBy("max_by", "The first argument at the row where the second is greatest.", 1),
  positional(["first", "first_value"], "The value of the first row.", (held) => held),
  positional(["last", "last_value"], "The value of the last row.", (_held, next) => next),
  positional(["any_value"], "The value of some row.", (held) => held),
  logical(["bool_and", "every"], "Whether every value is true.", false),
  logical(["bool_or", "some", "any"], "Whether some value is true.", true),
  bitwise("bit_and", "AND", (a, b) => a & b),
  bitwise("bit_or", "OR", (a, b) => a | b),
  bitwise("bit_xor", "exclusive OR", (a, b) => a ^ b),
];
