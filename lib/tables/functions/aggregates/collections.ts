import { LimitError } from "../../../base/errors/lineal-error.js";
import type { DataType } from "../../columns/data-type.js";
import { comparatorFor } from "../../columns/ordering.js";
import { arrayType, BINARY, BOOLEAN, field, isNested, STRING, structType } from "../../columns/types.js";
import { valueBytes } from "../../columns/value-bytes.js";
import type { Value } from "../../columns/value.js";
import type { AggregateCall, SortKey } from "../../expressions/aggregate-call.js";
import { isHashable } from "../../expressions/coercion.js";
import { literal } from "../../expressions/constructors.js";
import { coerce } from "../calls/call.js";
import type { Accumulator } from "./accumulators/accumulator.js";
import { BoxedAccumulator } from "./accumulators/boxed.js";
import { tally } from "./accumulators/tally.js";
import { Arguments } from "./arguments.js";
import { type AggregateDefinition, constantOf, firstArgument, type Signature } from "./definition.js";

interface List<T> {
  readonly items: T[];
  bytes: number;
}

/** A little under the length at which growing an array makes V8 end the process. */
const MAX_ITEMS = 100_000_000;

/** Keeps an item for each row, in order. `addedBytes` is what `finish` adds to each. */
function list<T extends Value>(
  inputTypes: readonly DataType[],
  itemType: DataType,
  itemOf: (inputs: readonly Value[]) => T,
  finish: (items: T[]) => Value,
  addedBytes = 0,
): Accumulator {
  const push = (state: List<T>, item: T): void => {
    if (state.items.push(item) > MAX_ITEMS) {
      throw new LimitError(
        "GROUP_TOO_LARGE",
        "One group has more than 100 million values, which is too many for an array, however large executor.memory is. Group by more keys.",
      );
    }
    state.bytes += 16 + valueBytes(item) + addedBytes;
  };
  return new BoxedAccumulator<List<T>>({
    inputTypes,
    stateType: arrayType(itemType),
    empty: () => ({ items: [], bytes: 200 }),
    add: (state, inputs) => push(state, itemOf(inputs)),
    merge: (state, saved: readonly T[]) => saved.forEach((item) => push(state, item)),
    save: (state) => [...state.items],
    value: (state) => finish([...state.items]),
    bytes: (state) => state.bytes,
  });
}

/** After the value and the delimiter, listagg has three arguments for each key of its order. */
const listOrder = (call: AggregateCall): SortKey[] =>
  Array.from({ length: (call.args.length - 2) / 3 }, (_, i) => ({
    value: call.args[2 + i * 3]!,
    descending: constantOf(call, 3 + i * 3) === true,
    nullsFirst: constantOf(call, 4 + i * 3) === true,
  }));

function joiner(call: AggregateCall): Accumulator {
  const order = listOrder(call).map((key) => ({ ...key, compare: comparatorFor(key.value.type) }));
  const types = [call.type, ...order.map((key) => key.value.type)];
  const delimiter = constantOf(call, 1);
  const compareRows = (left: readonly Value[], right: readonly Value[]): number => {
    for (const [i, { compare, descending, nullsFirst }] of order.entries()) {
      const [a, b] = [left[i + 1]!, right[i + 1]!];
      const reversed = a === null || b === null ? !nullsFirst : descending;
      const sign = compare(a, b);
      if (sign !== 0) return reversed ? -sign : sign;
    }
    return 0;
  };
  const rowType = structType(types.map((type, i) => field(`_${i}`, type)));
  return list(
    types,
    rowType,
    (inputs) => [...inputs],
    (rows) => {
      if (rows.length === 0) return null;
      const parts = rows
        .sort(compareRows)
        .flatMap(([value], i) => (i === 0 || delimiter === null ? [value] : [delimiter, value]));
      // The parts have the call's type.
      return call.type.kind === "string" ? parts.join("") : new Uint8Array(Buffer.concat(parts as Uint8Array[]));
    },
    valueBytes(delimiter),
  );
}

export const collections: readonly AggregateDefinition[] = [
  {
    kind: "aggregate",
    name: "collect_list",
    aliases: ["array_agg"],
    doc: "An array of the values that are not null, in the order of their rows.",
    arity: [1, 1],
    empty: [],
    holistic: true,
    resolve: (args) => ({ args: args.all, type: arrayType(args.at(0).type) }),
    accumulator: ({ args: [arg] }) =>
      list(
        [arg!.type],
        arg!.type,
        (inputs) => inputs[0]!,
        (items) => items,
      ),
  },
  {
    kind: "aggregate",
    name: "collect_set",
    doc: "An array of the distinct values that are not null.",
    arity: [1, 1],
    empty: [],
    holistic: true,
    resolve: (args) => ({
      args: [isHashable(args.at(0).type) ? args.at(0) : args.orderable(0)],
      type: arrayType(args.at(0).type),
    }),
    accumulator: ({ args }) => tally([args[0]!.type], (counted) => counted.map(([value]) => value)),
  },
  {
    kind: "aggregate",
    name: "listagg",
    aliases: ["string_agg"],
    doc: "The values joined into one string, with an optional delimiter, in the order given by WITHIN GROUP.",
    arity: [1, 2],
    accepts: "WITHIN GROUP",
    holistic: true,
    resolve(args: Arguments): Signature {
      if (isNested(args.at(0).type)) args.mismatch(0, "a string");
      const type = args.at(0).type.kind === "binary" ? BINARY : STRING;
      const delimiter = args.constant(1, type, ({ kind }) => kind === type.kind, null);
      const order = args.order.flatMap(({ value, descending, nullsFirst }) => [
        value,
        literal(descending, BOOLEAN),
        literal(nullsFirst, BOOLEAN),
      ]);
      return { args: [coerce(args.at(0), type), delimiter, ...order], type };
    },
    format(call: AggregateCall, args: readonly string[], head: (args: readonly string[]) => string): string {
      const keys = listOrder(call).map(
        (key, i) => `${args[2 + i * 3]} ${key.descending ? "DESC" : "ASC"} NULLS ${key.nullsFirst ? "FIRST" : "LAST"}`,
      );
      return head(args.slice(0, 2)) + (keys.length === 0 ? "" : ` WITHIN GROUP (ORDER BY ${keys.join(", ")})`);
    },
    reads: (call) => ({ inputs: [call.args[0]!, ...listOrder(call).map((key) => key.value)], required: 1 }),
    accumulator: joiner,
  },
  {
    kind: "aggregate",
    name: "mode",
    doc: "The most frequent value. Of several, the least, or the first in the order given by WITHIN GROUP.",
    arity: [0, 2],
    accepts: "WITHIN GROUP",
    holistic: true,
    resolve(args: Arguments): Signature {
      if (args.all.length > 0 && args.order.length === 0) {
        return { args: [args.orderable(0), ...(args.flag(1) ? [literal(false, BOOLEAN)] : [])], type: args.at(0).type };
      }
      const { value, descending } = args.soleKey(0);
      return { args: [new Arguments(args.name, [value]).orderable(0), literal(descending, BOOLEAN)], type: value.type };
    },
    // Spark names the column after the opposite direction.
    format: (call, args, head) =>
      args.length === 1 ? head(args) : `mode() WITHIN GROUP (ORDER BY ${args[0]}${constantOf(call, 1) ? "" : " DESC"})`,
    reads: firstArgument,
    accumulator(call: AggregateCall): Accumulator {
      const compare = comparatorFor(call.type);
      const sign = constantOf(call, 1) === true ? -1 : 1;
      return tally([call.type], (counted) =>
        counted.length === 0
          ? null
          : counted.reduce((a, b) => ((b[1] - a[1] || compare(a[0], b[0]) * sign) > 0 ? b : a))[0],
      );
    },
  },
];
