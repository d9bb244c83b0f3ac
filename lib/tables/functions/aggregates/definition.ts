import type { DataType } from "../../columns/data-type.js";
import type { Value } from "../../columns/value.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import type { Expression } from "../../expressions/expression.js";
import type { Accumulator } from "./accumulators/accumulator.js";
import type { Arguments } from "./arguments.js";

/** A call's arguments after coercion, with defaults filled in and constants as literals, and what it returns. */
export interface Signature {
  readonly args: readonly Expression[];
  readonly type: DataType;
  readonly ignoreNulls?: boolean;
}

interface Definition {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** One line for the function reference. */
  readonly doc: string;
  /** The least and the greatest number of arguments. */
  readonly arity: readonly [number, number];
  /** Which clauses may follow the call, besides DISTINCT and FILTER. */
  readonly accepts?: "IGNORE NULLS" | "WITHIN GROUP";
  resolve(args: Arguments): Signature;
  /** The call as text, where that is more than the name and the arguments. */
  format?(call: AggregateCall, args: readonly string[], head: (args: readonly string[]) => string): string;
}

/** What an aggregate reads from each row. It skips a row where one of the first `required` inputs is null. */
export interface Reads {
  readonly inputs: readonly Expression[];
  readonly required: number;
}

export interface AggregateDefinition extends Definition {
  readonly kind: "aggregate";
  /** The result for no rows, if that is not null. Such an aggregate never gives null. */
  readonly empty?: Value | ((call: AggregateCall) => Value);
  /** The state grows with the rows, so a sliding window gains nothing from merging states. */
  readonly holistic?: true;
  /** By default every argument, all required. */
  reads?(call: AggregateCall): Reads;
  accumulator(call: AggregateCall): Accumulator;
}

/** Where the rows of a page stand in their window partitions. Positions count from the partition's first row. */
export interface Places {
  readonly position: Float64Array;
  readonly size: Float64Array;
  /** Peers are the rows that tie in the window's order. */
  readonly firstPeer: Float64Array;
  readonly afterPeers: Float64Array;
  readonly earlierPeerGroups: Float64Array;
}

/** A window function that depends only on where its row stands. */
export interface RankingDefinition extends Definition {
  readonly kind: "ranking";
  rank(places: Places, call: AggregateCall): (row: number) => number;
}

/** A window function that gives its first argument as it is at another row, or else its third. */
export interface OffsetDefinition extends Definition {
  readonly kind: "offset";
  /** Whether rows are counted from the current one, within the partition, or from the frame's first, within the frame. */
  readonly origin: "row" | "frame";
  distance(call: AggregateCall): number;
}

export type FunctionDefinition = AggregateDefinition | RankingDefinition | OffsetDefinition;

/** The value of an argument that `resolve` made a literal. */
export function constantOf(call: AggregateCall, index: number): Value {
  const arg = call.args[index];
  return arg?.kind === "literal" ? arg.value : null;
}

/** For an aggregate whose other arguments are constants. */
export const firstArgument = ({ args }: AggregateCall): Reads => ({ inputs: args.slice(0, 1), required: 1 });
