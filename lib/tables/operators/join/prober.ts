import { DataError } from "../../../base/errors/lineal-error.js";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import { batchFromRows } from "../../columns/rows.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute } from "../../expressions/expression.js";
import { references } from "../../expressions/traversal.js";
import { compilePredicate } from "../../functions/codegen/compile.js";
import { pick, plainVector, positionsIn, rowsWhere, withColumns } from "../batches/views.js";
import type { Join, JoinIndex } from "./join-index.js";

/** Rows of the two sides, in the order of the probe side. -1 stands for a row of nulls. */
interface Pairs {
  readonly probeRows: Int32Array;
  readonly buildRows: Int32Array;
}

type Assemble = (probe: ColumnBatch, pairs: Pairs) => ColumnBatch;

/** Matches batches against one index. Output follows the probe side's order, and then the build side's. */
export class Prober {
  private readonly assemble: Assemble;
  private readonly passing: ((probe: ColumnBatch, pairs: Pairs) => Int32Array) | undefined;
  private readonly buildMatched: Uint8Array | undefined;
  /** A semi, anti or mark join asks only whether a match exists. */
  private readonly asksExistence: boolean;

  constructor(
    private readonly join: Join,
    private readonly index: JoinIndex,
    environment: Environment,
  ) {
    const { type, residual, probe, build } = join;
    this.asksExistence = type === "semi" || type === "anti" || type === "mark";
    this.assemble = assembler(join, index.batch, join.output);
    this.buildMatched = build.outer ? new Uint8Array(index.batch.length) : undefined;
    if (residual === undefined) return;
    const ids = references(residual);
    const read = [...probe.columns, ...build.columns].filter(({ id }) => ids.has(id));
    const [assemble, test] = [assembler(join, index.batch, read), compilePredicate(residual, read, environment)];
    this.passing = (batch, pairs) => test(assemble(batch, pairs));
  }

  /**
   * When the build side comes in several blocks, `matched` carries each row's fate from one to the next, and only the
   * last says what became of the rows that matched nothing.
   */
  *probe(
    batch: ColumnBatch,
    matched: Uint8Array = new Uint8Array(batch.length),
    isLast = true,
  ): Generator<ColumnBatch> {
    const { join, asksExistence } = this;
    const cursor = new PairCursor(this.index, this.index.find(batch), asksExistence && !this.passing);
    while (cursor.row < batch.length) {
      const from = cursor.row;
      let pairs = cursor.next(asksExistence ? matched : undefined);
      if (this.passing) pairs = select(pairs, this.passing(batch, pairs));
      this.note(pairs, matched);
      if (asksExistence) continue;
      if (join.probe.outer && isLast) pairs = withUnmatched(pairs, matched, from, cursor.row);
      yield this.assemble(batch, pairs);
    }
    if (!asksExistence || !isLast) return;
    const columns = join.mark ? [...join.probe.columns, join.mark] : join.probe.columns;
    const output = pick(withColumns(batch, [plainVector(matched)]), positionsIn(columns, join.output));
    yield join.type === "mark" ? output : gatherBatch(output, rowsWhere(matched, join.type === "semi" ? 1 : 0));
  }

  /** The rows of an outer build side that nothing matched. */
  *finish(): Generator<ColumnBatch> {
    if (this.buildMatched === undefined) return;
    const nothing = batchFromRows(this.join.probe.columns, []);
    const unmatched = rowsWhere(this.buildMatched, 0);
    for (let start = 0; start < unmatched.length; start += BATCH_ROWS) {
      const buildRows = unmatched.subarray(start, start + BATCH_ROWS);
      yield this.assemble(nothing, { probeRows: new Int32Array(buildRows.length).fill(-1), buildRows });
    }
  }

  private note({ probeRows, buildRows }: Pairs, matched: Uint8Array): void {
    const { buildMatched, join } = this;
    if (buildMatched) for (let i = 0; i < buildRows.length; i++) buildMatched[buildRows[i]!] = 1;
    if (!join.probe.outer && !this.asksExistence) return;
    const single = join.type === "single";
    for (let i = 0; i < probeRows.length; i++) {
      if (single && matched[probeRows[i]!] === 1) {
        throw new DataError(
          "SCALAR_SUBQUERY_TOO_MANY_ROWS",
          "A subquery that is used as a value gave more than one row. Aggregate it, or add LIMIT 1.",
        );
      }
      matched[probeRows[i]!] = 1;
    }
  }
}

/** Lists the pairs with equal keys a batch at a time, so that a hot key's product streams. */
class PairCursor {
  /** Every pair of the probe rows before this one has been listed. */
  row = 0;
  private listed = 0;

  constructor(
    private readonly index: JoinIndex,
    private readonly lists: Int32Array,
    private readonly firstOnly: boolean,
  ) {}

  /** Rows that are `settled` need no more pairs. */
  next(settled: Uint8Array | undefined): Pairs {
    const { lists, firstOnly } = this;
    if (this.index.isUnique && settled === undefined) return this.allAtOnce();
    const { starts, rows } = this.index;
    const room = Math.min(BATCH_ROWS, lists.length * rows.length);
    const probeRows = new Int32Array(room);
    const buildRows = new Int32Array(room);
    let { row, listed } = this;
    let count = 0;
    for (; row < lists.length; row++, listed = 0) {
      const list = lists[row]!;
      if (list < 0 || (settled !== undefined && settled[row] === 1)) continue;
      const start = starts[list]!;
      const length = firstOnly ? Math.min(1, starts[list + 1]! - start) : starts[list + 1]! - start;
      for (; listed < length && count < room; listed++, count++) {
        probeRows[count] = row;
        buildRows[count] = rows[start + listed]!;
      }
      if (listed < length) break;
    }
    this.row = row;
    this.listed = listed;
    return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
  }

  /** A row has one pair at most. With no branch, rows that match nothing cost no mispredictions. */
  private allAtOnce(): Pairs {
    const { lists } = this;
    const [probeRows, buildRows] = [new Int32Array(lists.length), new Int32Array(lists.length)];
    let count = 0;
    for (let row = 0; row < lists.length; row++) {
      const list = lists[row]!;
      probeRows[count] = row;
      buildRows[count] = list;
      count += (list >> 31) + 1;
    }
    this.row = lists.length;
    return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
  }
}

function select({ probeRows, buildRows }: Pairs, kept: Int32Array): Pairs {
  for (let i = 0; i < kept.length; i++) {
    probeRows[i] = probeRows[kept[i]!]!;
    buildRows[i] = buildRows[kept[i]!]!;
  }
  return { probeRows: probeRows.subarray(0, kept.length), buildRows: buildRows.subarray(0, kept.length) };
}

/** Adds, each in its place, the probe rows `from` up to `to` that matched nothing. */
function withUnmatched(pairs: Pairs, matched: Uint8Array, from: number, to: number): Pairs {
  const known = pairs.probeRows.length;
  const probeRows = new Int32Array(known + to - from);
  const buildRows = new Int32Array(probeRows.length);
  let count = 0;
  for (let row = from, i = 0; row < to || i < known; row++) {
    if (row < to && matched[row] === 0) {
      probeRows[count] = row;
      buildRows[count++] = -1;
    }
    for (; i < known && pairs.probeRows[i] === row; i++) {
      probeRows[count] = row;
      buildRows[count++] = pairs.buildRows[i]!;
    }
  }
  return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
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
