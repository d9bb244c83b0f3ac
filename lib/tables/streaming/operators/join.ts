import type { ColumnBatch } from "../../columns/batch.js";
import { batchFromRows, batchToRows, type Columns } from "../../columns/rows.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { compilePredicate } from "../../functions/codegen/compile.js";
import { groupsFor, sortable } from "../state/keys.js";
import { sizeOf } from "../state/segment.js";
import { dropsAsLate, type Row, timeOf, type Turn } from "./turn.js";

/** A row cannot find a match once the watermark has reached the time in this column plus `offset`. */
export interface Expiry {
  readonly column: number;
  readonly offset: number;
}

export interface JoinSide {
  /** The keys, and then the side's own columns. Other fields count positions among all of these. */
  readonly columns: readonly Attribute[];
  /** The part of the condition that reads only this side. */
  readonly test: Expression;
  readonly timeColumn: number | undefined;
  readonly expiries: readonly Expiry[];
  /** Whether a row that finds no match is given all the same, with nulls. */
  readonly isKept: boolean;
}

/** Its output has the sides' own columns, or for a semi join only those of the left. */
export interface JoinSpec {
  readonly kind: "join";
  readonly keys: Columns;
  /** For each key, whether null matches null. */
  readonly nullSafe: readonly boolean[];
  readonly sides: readonly [JoinSide, JoinSide];
  readonly condition: Expression;
  readonly isSemi: boolean;
}

type Stored = readonly [row: Row, isMatched: boolean];

/** A row that may be in some pairs. A stored one has its key in the state. */
interface Candidate {
  readonly row: Row;
  readonly key?: string;
  isMatched: boolean;
}

const LETTERS = ["l", "r"] as const;
const PAIR_BYTES = 2 ** 20;

/**
 * Stores each row that may still find a match, as a member of its key's group. The new left rows meet the stored right
 * ones and are stored, and then the new right rows meet all the left ones, so each pair meets once.
 */
export async function* joinStreams(spec: JoinSpec, turn: Turn): AsyncGenerator<ColumnBatch> {
  const join = new Join(spec, turn);
  for (const side of [0, 1] as const) for await (const batch of turn.inputs[side]!) yield* join.add(side, batch);
  yield* join.evict();
}

class Join {
  readonly #own: readonly (readonly Attribute[])[];
  readonly #tests: readonly ((batch: ColumnBatch) => Int32Array)[];
  readonly #condition: (batch: ColumnBatch) => Int32Array;
  #pairs: (readonly [left: Candidate, right: Candidate])[] = [];
  #pairBytes = 0;
  #stored = 0;

  constructor(
    private readonly spec: JoinSpec,
    private readonly turn: Turn,
  ) {
    this.#own = spec.sides.map(({ columns }) => columns.slice(spec.keys.length));
    this.#tests = spec.sides.map(({ test, columns }) => compilePredicate(test, columns, turn.environment));
    this.#condition = compilePredicate(spec.condition, this.#own.flat(), turn.environment);
  }

  async *add(side: 0 | 1, batch: ColumnBatch): AsyncGenerator<ColumnBatch> {
    const { keys, sides, nullSafe } = this.spec;
    const { columns, timeColumn, isKept } = sides[side];
    const [names, passing] = [groupsFor(keys)(batch), new Set(this.#tests[side]!(batch))];
    const groups = new Map<string, { whole: Row; candidate: Candidate }[]>();
    const hopeless: Row[] = [];
    for (const [i, whole] of batchToRows(columns, batch).entries()) {
      if (timeColumn !== undefined && dropsAsLate(this.turn, timeOf(whole[timeColumn]!))) continue;
      const arrival = { whole, candidate: { row: whole.slice(keys.length), isMatched: false } };
      if (!passing.has(i)) hopeless.push(arrival.candidate.row);
      else if (groups.get(names[i]!)?.push(arrival) === undefined) groups.set(names[i]!, [arrival]);
    }
    if (isKept) yield this.#unmatched(side, hopeless);

    const canMatch = (whole: Row): boolean => nullSafe.every((isSafe, key) => isSafe || whole[key] !== null);
    for (const [group, arrivals] of groups) {
      if (canMatch(arrivals[0]!.whole))
        yield* this.#meet(
          side,
          group,
          arrivals.map(({ candidate }) => candidate),
        );
    }
    yield this.#matches();
    for (const [group, arrivals] of groups) {
      for (const { whole, candidate } of arrivals)
        if (isKept || canMatch(whole)) this.#store(side, group, whole, candidate);
    }
    await this.turn.state.relieve();
  }

  async *evict(): AsyncGenerator<ColumnBatch> {
    const { state, clock } = this.turn;
    for await (const due of state.takeDue(clock.watermark)) {
      const unmatched: [Row[], Row[]] = [[], []];
      for (const key of due) {
        const side = key.startsWith(LETTERS[0]) ? 0 : 1;
        const stored = this.spec.sides[side].isKept ? await state.get<Stored>(key) : undefined;
        if (stored && !stored[1]) unmatched[side].push(stored[0]);
        state.delete(key);
      }
      for (const side of [0, 1] as const) yield this.#unmatched(side, unmatched[side]);
      await state.relieve();
    }
  }

  async *#meet(side: 0 | 1, group: string, arrivals: readonly Candidate[]): AsyncGenerator<ColumnBatch> {
    const sizes = arrivals.map(({ row }) => sizeOf(row));
    for await (const page of this.turn.state.members(LETTERS[1 - side]! + group)) {
      for (const [key, value] of page) {
        const [row, isMatched] = value as Stored;
        const [other, size] = [{ row, key, isMatched }, sizeOf(row)];
        for (const [i, arrival] of arrivals.entries()) {
          this.#pairs.push(side === 0 ? [arrival, other] : [other, arrival]);
          if ((this.#pairBytes += size + sizes[i]!) >= PAIR_BYTES) yield this.#matches();
        }
      }
      await this.turn.state.relieve();
    }
  }

  /** Tries the condition on the pairs that are waiting. */
  #matches(): ColumnBatch {
    const { isSemi, sides } = this.spec;
    const pairs = this.#pairs;
    [this.#pairs, this.#pairBytes] = [[], 0];
    const rows = pairs.map(([left, right]) => left.row.concat(right.row));
    const given: Row[] = [];
    for (const i of this.#condition(batchFromRows(this.#own.flat(), rows))) {
      if (!isSemi || !pairs[i]![0].isMatched) given.push(rows[i]!);
      pairs[i]!.forEach((candidate, side) => {
        const matters = sides[side]!.isKept || (isSemi && side === 0);
        if (matters && candidate.key && !candidate.isMatched)
          this.turn.state.put(candidate.key, [candidate.row, true], false);
        candidate.isMatched = true;
      });
    }
    return this.#output(given);
  }

  #store(side: 0 | 1, group: string, whole: Row, { row, isMatched }: Candidate): void {
    if (this.spec.isSemi && side === 0 && isMatched) return;
    const { state, clock } = this.turn;
    const key = LETTERS[side] + group + sortable(clock.id) + sortable(this.#stored++);
    state.put(key, [row, isMatched], true);
    // A row whose time is null has no match at all.
    const times = this.spec.sides[side].expiries.map(
      ({ column, offset }) => (timeOf(whole[column]!) ?? -Number.MAX_VALUE) + offset,
    );
    if (times.length > 0) state.setTimer(key, Math.min(...times));
  }

  #unmatched(side: 0 | 1, rows: readonly Row[]): ColumnBatch {
    const nulls: Row = this.#own[1 - side]!.map(() => null);
    return this.#output(rows.map((row) => (side === 0 ? row.concat(nulls) : nulls.concat(row))));
  }

  #output(rows: readonly Row[]): ColumnBatch {
    return batchFromRows(this.spec.isSemi ? this.#own[0]! : this.#own.flat(), rows);
  }
}
