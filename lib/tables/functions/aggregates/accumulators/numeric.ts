import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { DOUBLE } from "../../../columns/types.js";
import type { Value } from "../../../columns/value.js";
import { CodeBuilder } from "../../codegen/code-builder.js";
import { type Accumulator, grown } from "./accumulator.js";
import { countInLanes, suitsLanes } from "./lanes.js";

/** An aggregate whose state is a few doubles, `state[at]` onwards. The first changes when a row comes. */
export interface NumericFold {
  /** Letters only, and different for each fold: it keeps their generated loops apart. */
  readonly name: string;
  readonly inputs: 0 | 1 | 2;
  readonly width: number;
  /** What each double starts at: 0 by default, or `NO_SUM`. */
  readonly start?: number;
  add(state: Float64Array, at: number, x: number, y: number): void;
  /** Called only when both sides have seen a row. */
  merge(state: Float64Array, at: number, other: Float64Array): void;
}

export type Loop = (
  state: Float64Array,
  groups: Int32Array,
  columns: readonly unknown[],
  from: number,
  to: number,
  flags?: Uint8Array,
) => void;

export const counting: NumericFold = {
  name: "count",
  inputs: 0,
  width: 1,
  add: (state, at) => void state[at]!++,
  merge: (state, at, other) => void (state[at]! += other[0]!),
};

/** The sum of no rows. Adding anything else to it gives that, and no sum returns to it, so a sum needs no count. */
export const NO_SUM = -0;

export const summing: NumericFold = {
  name: "sum",
  inputs: 1,
  width: 1,
  start: NO_SUM,
  // Adding 0 turns a -0 into 0, and changes nothing else.
  add: (state, at, x) => void (state[at]! += x + 0),
  merge: (state, at, other) => void (state[at]! += other[0]!),
};

/** A count and a sum. */
export const averaging: NumericFold = {
  name: "average",
  inputs: 1,
  width: 2,
  add(state, at, x) {
    state[at]!++;
    state[at + 1]! += x;
  },
  merge(state, at, other) {
    state[at]! += other[0]!;
    state[at + 1]! += other[1]!;
  },
};

/** Keeps each group's doubles side by side, so that a row touches one cache line. */
export class NumericAccumulator implements Accumulator {
  readonly stateTypes: readonly DataType[];
  private state: Float64Array = new Float64Array(0);
  private addLoop: Loop | undefined;
  private flaggedLoop: Loop | undefined;
  private mergeLoop: Loop | undefined;

  /** With no `finish`, the result is the fold's one double, or null for `NO_SUM`. */
  constructor(
    private readonly fold: NumericFold,
    private readonly finish?: (state: Float64Array, at: number) => Value,
  ) {
    this.stateTypes = new Array<DataType>(fold.width).fill(DOUBLE);
  }

  reserve(groups: number): void {
    this.state = grown(this.state, groups * this.fold.width, this.fold.start);
  }

  clear(group: number): void {
    const { width, start = 0 } = this.fold;
    for (let at = group * width; at < (group + 1) * width; at++) this.state[at] = start;
  }

  add(groups: Int32Array, inputs: readonly Vector[], from: number, to: number): void {
    if (this.fold === counting && suitsLanes(this.state, to - from)) return countInLanes(this.state, groups, from, to);
    this.addLoop ??= addLoop(this.fold, inputs);
    this.addLoop(this.state, groups, inputs, from, to);
  }

  addFlagged(groups: Int32Array, inputs: readonly Vector[], flags: Uint8Array): void {
    this.flaggedLoop ??= addLoop(this.fold, inputs, true);
    this.flaggedLoop(this.state, groups, inputs, 0, groups.length, flags);
  }

  merge(groups: Int32Array, states: readonly Vector[], from: number, to: number): void {
    this.mergeLoop ??= mergeLoop(this.fold);
    this.mergeLoop(this.state, groups, states, from, to);
  }

  states(from: number, to: number): Vector[] {
    return this.stateTypes.map((_, slot) => strided(this.state, this.fold.width, slot, from, to));
  }

  value(group: number): Value {
    if (this.finish) return this.finish(this.state, group * this.fold.width);
    return Object.is(this.state[group], NO_SUM) ? null : this.state[group]!;
  }

  values(from: number, to: number): Vector | undefined {
    return this.finish ? undefined : sumsOf(this.state, from, to);
  }

  bytes(groups: number): number {
    return groups * this.fold.width * 12;
  }
}

/** For a fold whose one double is its result. */
export const counter = (fold: NumericFold): Accumulator => new NumericAccumulator(fold);

/** Some groups' sums as a column, with null for `NO_SUM`. */
export function sumsOf(state: Float64Array, from: number, to: number): Vector {
  const values = state.slice(from, to);
  let valid: Uint8Array | null = null;
  for (let row = 0; row < values.length; row++) {
    if (!Object.is(values[row], NO_SUM)) continue;
    (valid ??= new Uint8Array(values.length).fill(1))[row] = 0;
    values[row] = 0;
  }
  return { values, valid, dictionary: null };
}

/** One slot of some groups' states, as a column. */
function strided(state: Float64Array, width: number, slot: number, from: number, to: number): Vector {
  const values = new Float64Array(to - from);
  for (let group = from; group < to; group++) values[group - from] = state[group * width + slot]!;
  return { values, valid: null, dictionary: null };
}

// Each fold gets a loop of its own, for each kind of input array. The compiler then sees one callee and inlines it.

export function addLoop(fold: NumericFold, sample: readonly Vector[], isFlagged = false): Loop {
  const code = new CodeBuilder();
  const add = code.constant(fold.add, fold.name);
  const columns = sample.slice(0, fold.inputs).map(({ values }) => code.name(values.constructor.name));
  code.block("return function addRows(state, groups, inputs, from, to, flags)", () => {
    columns.forEach((column, i) => code.line(`const ${column} = inputs[${i}].values;`));
    const values = columns.map((column) => `, Number(${column}[row])`).join("");
    code.line("let row = from;");
    const test = isFlagged ? "if (flags[row] === 1) " : "";
    code.tightLoop(() => code.line(`${test}${add}(state, groups[row] * ${fold.width}${values});`));
  });
  return code.build<Loop>();
}

function mergeLoop({ name, merge, width, start = 0 }: NumericFold): Loop {
  const code = new CodeBuilder();
  const combine = code.constant(merge, name);
  const isEmpty = (first: string): string => (Object.is(start, NO_SUM) ? `Object.is(${first}, -0)` : `${first} === 0`);
  const slots = Array.from({ length: width }, (_, slot) => slot);
  code.line(`const other = new Float64Array(${width});`);
  code.block("return function mergeStates(state, groups, states, from, to)", () => {
    for (const slot of slots) code.line(`const slot${slot} = states[${slot}].values;`);
    code.block("for (let row = from; row < to; row++)", () => {
      code.line(`if (${isEmpty("slot0[row]")}) continue;`);
      code.line(`const at = groups[row] * ${width};`);
      code.block(`if (${isEmpty("state[at]")})`, () => {
        for (const slot of slots) code.line(`state[at + ${slot}] = slot${slot}[row];`);
        code.line("continue;");
      });
      for (const slot of slots) code.line(`other[${slot}] = slot${slot}[row];`);
      code.line(`${combine}(state, at, other);`);
    });
  });
  return code.build<Loop>();
}
