/** Applies a scan's tests to one window after another. Each test sees only the rows that the ones before it left. */
import type { Vector } from "../../../columns/batch.js";
import type { Schema } from "../../../columns/data-type.js";
import { gather } from "../../../columns/gather.js";
import { constantVector } from "../../../columns/vector.js";
import { copyTo, bufferOf, freshRoom, intsIn, type Room } from "../../binary/bytes.js";
import { gatherEntries } from "../../kernels/values.js";
import { selectByCode } from "./codes.js";
import type { Window } from "./column-reader.js";
import type { TableColumn } from "./table-column.js";
import type { ScanTest, TestOrder } from "./test-order.js";

/** What a test makes of null, and of each entry of a dictionary after that. */
interface Verdicts {
  readonly dictionary: Vector;
  readonly passes: Uint8Array;
  /** The verdict of them all, if they agree. */
  readonly common: boolean | undefined;
}

/** Testing a dictionary pays if it has at most this many entries for each row that the test would see. */
const MOST_ENTRIES_PER_ROW = 0.5;

export class Sieve {
  readonly #verdicts = new Map<ScanTest, Verdicts>();
  readonly #rowsRoom = freshRoom();
  readonly #codeRooms: Room[] = [];
  /** The columns that have been read for this window and will be needed again, for the rows that are left. */
  readonly #vectors = new Map<number, Vector>();
  readonly #codes = new Map<number, Int32Array>();

  constructor(
    private readonly order: TestOrder,
    private readonly fields: Schema,
    /** The columns that the scan gives. */
    private readonly kept: ReadonlySet<number>,
  ) {}

  /** The rows of a window that pass, if any do. `rowsLeft` counts those from its start to the end of its row group. */
  sift(whole: Window, columns: readonly TableColumn[], rowsLeft: number): Window | undefined {
    this.#vectors.clear();
    this.#codes.clear();
    let window = whole;
    const tests = this.order.next();
    for (const [position, test] of tests.entries()) {
      const isNeeded = (column: number): boolean =>
        this.kept.has(column) || tests.some((later, i) => i > position && later.columns.includes(column));
      const length = window.rows?.length ?? window.count;
      const passed =
        this.#byDictionary(test, window, columns, (rowsLeft * length) / window.count, isNeeded) ??
        test.select({ length, columns: test.columns.map((column) => this.vectorOf(column, window, columns)) });
      const count = passed === true ? length : passed.length;
      this.order.record(test, length, count);
      if (count === 0) return undefined;
      if (passed !== true && count < length) window = this.#narrow(window, passed, isNeeded);
    }
    return window;
  }

  /** A column's values in the window that `sift` has reached. */
  vectorOf(column: number, window: Window, columns: readonly TableColumn[]): Vector {
    const [reader, codes] = [columns[column]!, this.#codes.get(column)];
    const vector = this.#vectors.get(column) ?? (codes ? reader.coded!.lookUp(codes) : reader.read(window));
    this.#codes.delete(column);
    this.#vectors.set(column, vector);
    return vector;
  }

  /** The positions that pass, or true for all of them. Undefined if the test has to see the values. */
  #byDictionary(
    test: ScanTest,
    window: Window,
    columns: readonly TableColumn[],
    rowsToTest: number,
    isNeeded: (column: number) => boolean,
  ): Int32Array | true | undefined {
    const column = test.columns[0]!;
    const coded = test.isPure && test.columns.length === 1 ? columns[column]!.coded : undefined;
    const size = this.#vectors.has(column) ? undefined : coded?.dictionarySize(window);
    if (coded === undefined || size === undefined) return undefined;
    const dictionary = coded.dictionary();
    let verdicts = this.#verdicts.get(test);
    if (verdicts?.dictionary !== dictionary) {
      if (size > Math.max(1, rowsToTest * MOST_ENTRIES_PER_ROW)) return undefined;
      this.#verdicts.set(test, (verdicts = this.#judge(test, dictionary)));
    }
    if (verdicts.common !== undefined) return verdicts.common || new Int32Array(0);

    const codes = this.#codes.get(column) ?? coded.readCodes(window);
    if (isNeeded(column) && !this.#codes.has(column)) this.#holdCodes(column, bufferOf(codes));
    return selectByCode(codes, verdicts.passes);
  }

  #judge(test: ScanTest, dictionary: Vector): Verdicts {
    const { length } = dictionary.values;
    const passes = new Uint8Array(length + 1);
    const entries = test.select({ length, columns: [dictionary] });
    for (let i = 0; i < entries.length; i++) passes[entries[i]! + 1] = 1;
    const nothing = constantVector(this.fields[test.columns[0]!]!.type, null, 1);
    const count = entries.length + (passes[0] = test.select({ length: 1, columns: [nothing] }).length);
    return { dictionary, passes, common: count === 0 ? false : count === passes.length ? true : undefined };
  }

  #holdCodes(column: number, codes: Uint8Array): void {
    this.#codes.set(column, intsIn(copyTo((this.#codeRooms[column] ??= freshRoom()), codes)));
  }

  #narrow(window: Window, passed: Int32Array, isNeeded: (column: number) => boolean): Window {
    for (const [column, vector] of this.#vectors) {
      if (isNeeded(column)) this.#vectors.set(column, gather(vector, passed));
      else this.#vectors.delete(column);
    }
    for (const [column, codes] of this.#codes) {
      if (isNeeded(column)) this.#holdCodes(column, gatherEntries(codes, 4, passed));
      else this.#codes.delete(column);
    }
    const rows = window.rows ? gatherEntries(window.rows, 4, passed) : bufferOf(passed);
    return { ...window, rows: intsIn(copyTo(this.#rowsRoom, rows)) };
  }
}
