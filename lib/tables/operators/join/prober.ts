import { DataError } from "../../../base/errors/lineal-error.js";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import { batchFromRows } from "../../columns/rows.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute } from "../../expressions/expression.js";
import { references } from "../../expressions/traversal.js";
import { compilePredicate } from "../../functions/codegen/compile.js";
import { pick, plainVector, positionsIn, rowsWhere, viewOf, withColumns } from "../batches/views.js";
import type { Join, JoinIndex, Side } from "./join-index.js";
import { Matches, PairCursor, type Pairs, select, withUnmatched } from "./matches.js";

type Assemble = (probe: ColumnBatch, pairs: Pairs) => ColumnBatch;

/**
 * Matches batches against one index. Output follows the probe side's order, and then the build side's. A join that
 * asks about the rows of its build side gives them all at the end, in their own order.
 */
export class Prober {
  private readonly assemble: Assemble;
  private readonly passing: ((probe: ColumnBatch, pairs: Pairs) => Int32Array) | undefined;
  private readonly matches = new Matches();
  private readonly cursor: PairCursor;
  private readonly buildMatched: Uint8Array | undefined;

  constructor(
    private readonly join: Join,
    private readonly index: JoinIndex,
    environment: Environment,
  ) {
    const { residual, probe, build } = join;
    this.assemble = assembler(join, index.batch, join.output);
    this.cursor = new PairCursor(this.matches, index.lists);
    this.buildMatched = build.outer || build.asked ? new Uint8Array(index.batch.length) : undefined;
    if (residual === undefined) return;
    const ids = references(residual);
    const read = [...probe.columns, ...build.columns].filter(({ id }) => ids.has(id));
    const [assemble, test] = [assembler(join, index.batch, read), compilePredicate(residual, read, environment)];
    this.passing = (batch, pairs) => test(assemble(batch, pairs));
  }

  /**
   * When the build side comes in several blocks, `carried` has each row's fate from one to the next, and only the
   * last says what became of the rows that matched nothing.
   */
  *probe(batch: ColumnBatch, carried?: Uint8Array, isLast = true): Generator<ColumnBatch> {
    const { join, matches, cursor } = this;
    const { probe, build } = join;
    matches.reserve(batch.length);
    this.index.find(batch, matches);
    const matched = probe.outer || probe.asked ? (carried ?? new Uint8Array(batch.length)) : undefined;
    const onlyAsks = probe.asked || build.asked;
    if (onlyAsks && !this.passing) this.noteMatches(matched);
    else {
      const settled = { probe: probe.asked ? matched : undefined, build: build.asked ? this.buildMatched : undefined };
      for (cursor.rewind(); cursor.row < batch.length;) {
        const from = cursor.row;
        let pairs = cursor.next(batch.length, settled);
        if (this.passing) pairs = select(pairs, this.passing(batch, pairs));
        this.notePairs(pairs, matched);
        if (onlyAsks) continue;
        if (probe.outer && isLast) pairs = withUnmatched(pairs, matched!, from, cursor.row);
        yield this.assemble(batch, pairs);
      }
    }
    if (probe.asked && isLast) yield this.answer(probe, batch, matched!);
  }

  /** The rows of the build side that could not be given until every probe row had come. */
  *finish(): Generator<ColumnBatch> {
    const { buildMatched, index, join } = this;
    if (buildMatched === undefined) return;
    if (join.build.asked) {
      for (let start = 0; start < buildMatched.length; start += BATCH_ROWS) {
        const end = start + BATCH_ROWS;
        yield this.answer(join.build, viewOf(index.batch, start, end), buildMatched.subarray(start, end));
      }
      return;
    }
    const nothing = batchFromRows(join.probe.columns, []);
    const unmatched = rowsWhere(buildMatched, 0);
    for (let start = 0; start < unmatched.length; start += BATCH_ROWS) {
      const buildRows = unmatched.subarray(start, start + BATCH_ROWS);
      yield this.assemble(nothing, { probeRows: new Int32Array(buildRows.length).fill(-1), buildRows });
    }
  }

  /** What a semi, anti or mark join gives for some rows of the side that it asks about. */
  private answer({ columns }: Side, batch: ColumnBatch, matched: Uint8Array): ColumnBatch {
    const { type, mark, output } = this.join;
    const all = pick(
      withColumns(batch, [plainVector(matched)]),
      positionsIn(mark ? [...columns, mark] : columns, output),
    );
    if (type === "mark") return all;
    const kept = rowsWhere(matched, type === "semi" ? 1 : 0);
    return kept.length === batch.length ? all : gatherBatch(all, kept);
  }

  /** Where equal keys are all that it takes, no pairs need be listed. */
  private noteMatches(probeMatched: Uint8Array | undefined): void {
    const { rows, lists, count } = this.matches;
    if (probeMatched) return flag(probeMatched, rows.subarray(0, count));
    const matched = this.buildMatched!;
    if (this.index.lists === undefined) return flag(matched, lists.subarray(0, count));
    const { starts, rows: listed } = this.index.lists;
    for (let i = 0; i < count; i++) {
      const start = starts[lists[i]!]!;
      const end = starts[lists[i]! + 1]!;
      if (matched[listed[start]!] === 0) for (let at = start; at < end; at++) matched[listed[at]!] = 1;
    }
  }

  private notePairs({ probeRows, buildRows }: Pairs, matched: Uint8Array | undefined): void {
    if (this.buildMatched) flag(this.buildMatched, buildRows);
    if (matched === undefined) return;
    if (this.join.type !== "single") return flag(matched, probeRows);
    for (let i = 0; i < probeRows.length; i++) {
      if (matched[probeRows[i]!] === 1) {
        throw new DataError(
          "SCALAR_SUBQUERY_TOO_MANY_ROWS",
          "A subquery that is used as a value gave more than one row. Aggregate it, or add LIMIT 1.",
        );
      }
      matched[probeRows[i]!] = 1;
    }
  }
}

function flag(flags: Uint8Array, rows: Int32Array): void {
  for (let i = 0; i < rows.length; i++) flags[rows[i]!] = 1;
}

/** Builds the wanted columns for some pairs. Where each probe row appears just once, its columns are not copied. */
function assembler(join: Join, build: ColumnBatch, wanted: readonly Attribute[]): Assemble {
  const inProbe = positionsIn(join.probe.columns, wanted);
  const probeColumns = inProbe.filter((position) => position >= 0);
  const buildColumns = pick(
    build,
    positionsIn(join.build.columns, wanted).filter((position) => position >= 0),
  );
  return (probe, { probeRows, buildRows }) => {
    const own = pick(probe, probeColumns);
    const left = (isEveryRow(probeRows, probe.length) ? own : gatherBatch(own, probeRows)).columns.values();
    const right = gatherBatch(buildColumns, buildRows).columns.values();
    return {
      length: probeRows.length,
      columns: inProbe.map((position) => (position >= 0 ? left : right).next().value!),
    };
  };
}

function isEveryRow(rows: Int32Array, length: number): boolean {
  if (rows.length !== length) return false;
  for (let row = 0; row < length; row++) if (rows[row] !== row) return false;
  return true;
}
