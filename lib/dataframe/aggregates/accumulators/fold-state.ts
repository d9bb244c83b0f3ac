import type { Vector } from "../../../columns/batch.js";
import { CodeBuilder } from "../../expressions/code-builder.js";
import { grown } from "./accumulator.js";
import { touchingFirst } from "./touching.js";

/** An aggregate whose state is a few doubles, `state[at]` onwards. They start at 0, and the first is 0 until a row comes. */
export interface NumericFold {
  /** Letters only, and different for each fold: it keeps their generated loops apart. */
  readonly name: string;
  readonly inputs: 0 | 1 | 2;
  readonly width: number;
  add(state: Float64Array, at: number, x: number, y: number): void;
  /** Called only when both sides have seen a row. */
  merge(state: Float64Array, at: number, other: Float64Array): void;
}

/** `width` doubles for each group. */
interface Table {
  numbers: Float64Array;
  width: number;
}

export type Loop = (groups: Int32Array, columns: readonly Vector[], from: number, to: number) => void;

/** Where one fold keeps its doubles. Folds that share a table cost a row one cache miss between them. */
export class FoldState {
  private table: Table;
  private offset = 0;

  constructor(readonly fold: NumericFold) {
    this.table = { numbers: new Float64Array(0), width: fold.width };
  }

  /** Lays some states side by side. None may have groups yet. */
  static share(states: readonly FoldState[]): void {
    const table = { numbers: new Float64Array(0), width: 0 };
    for (const state of states) {
      state.table = table;
      state.offset = table.width;
      table.width += state.fold.width;
    }
  }

  /**
   * One loop for states that share a table. It takes the inputs of each in turn. Every fold and kind of input array
   * has code of its own, so the compiler sees one callee and inlines it.
   */
  static addLoop(states: readonly FoldState[], sample: readonly Vector[]): Loop {
    const code = new CodeBuilder();
    const { table } = states[0]!;
    const columns = sample.map(({ values }) => code.name(values.constructor.name));
    const unread = columns.map((column) => `, Number(${column}[row])`);
    const calls = states.map(({ fold, offset }) => {
      const values = unread.splice(0, fold.inputs).join("");
      return `${code.constant(fold.add, fold.name)}(state, at + ${offset}${values});`;
    });
    code.block("return (groups, inputs, from, to) =>", () => {
      code.line(`const state = ${code.constant(table, "table")}.numbers;`);
      columns.forEach((column, i) => code.line(`const ${column} = inputs[${i}].values;`));
      code.line("let row = from;");
      const body = (): void =>
        [`const at = groups[row] * ${table.width};`, ...calls].forEach((line) => code.line(line));
      // V8 inlines only so much into one function.
      if (states.length === 1) code.tightLoop(body);
      else code.block("for (; row < to; row++)", body);
    });
    return touching(table, code.build<Loop>());
  }

  /** Valid until the next `reserve`. */
  get numbers(): Float64Array {
    return this.table.numbers;
  }

  /** How far apart two groups are in `numbers`. */
  get stride(): number {
    return this.table.width;
  }

  /** Where a group begins in `numbers`. */
  at(group: number): number {
    return group * this.table.width + this.offset;
  }

  reserve(groups: number): void {
    this.table.numbers = grown(this.table.numbers, groups * this.table.width);
  }

  clear(group: number): void {
    const first = this.at(group);
    for (let at = first; at < first + this.fold.width; at++) this.table.numbers[at] = 0;
  }

  /** One of the doubles of some groups, as a column. */
  column(slot: number, from: number, to: number): Vector {
    const { numbers, stride } = this;
    const values = new Float64Array(to - from);
    for (let i = 0, at = this.at(from) + slot; i < values.length; i++, at += stride) values[i] = numbers[at]!;
    return { values, valid: null, dictionary: null };
  }

  /** A loop that merges rows of states, which are a column for each double. */
  mergeLoop(): Loop {
    const { name, merge, width } = this.fold;
    const code = new CodeBuilder();
    const combine = code.constant(merge, name);
    const slots = Array.from({ length: width }, (_, slot) => slot);
    code.line(`const other = new Float64Array(${width});`);
    code.block("return (groups, states, from, to) =>", () => {
      code.line(`const state = ${code.constant(this.table, "table")}.numbers;`);
      for (const slot of slots) code.line(`const slot${slot} = states[${slot}].values;`);
      code.block("for (let row = from; row < to; row++)", () => {
        code.line("if (slot0[row] === 0) continue;");
        code.line(`const at = groups[row] * ${this.stride} + ${this.offset};`);
        code.block("if (state[at] === 0)", () => {
          for (const slot of slots) code.line(`state[at + ${slot}] = slot${slot}[row];`);
          code.line("continue;");
        });
        for (const slot of slots) code.line(`other[${slot}] = slot${slot}[row];`);
        code.line(`${combine}(state, at, other);`);
      });
    });
    return touching(this.table, code.build<Loop>());
  }
}

const touching =
  (table: Table, loop: Loop): Loop =>
  (groups, columns, from, to) =>
    touchingFirst(table, groups, from, to, (start, end) => loop(groups, columns, start, end));
