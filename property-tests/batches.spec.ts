/** The engine's quick ways with batches, each against the plain way with rows. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { joined } from "#lib/tables/columns/dictionary";
import { comparatorFor } from "#lib/tables/columns/ordering";
import { batchFromRows, batchToRows } from "#lib/tables/columns/rows";
import { DOUBLE, INT, LONG, STRING } from "#lib/tables/columns/types";
import { batchesOf, inChunks } from "#lib/tables/operators/batches/chunks";
import { inSizedRuns } from "#lib/tables/operators/batches/runs";
import { hashBuckets } from "#lib/tables/operators/batches/scatter";
import { inPieces, plainVector } from "#lib/tables/operators/batches/views";
import { GroupTable } from "#lib/tables/operators/keys/group-table";
import { receiver, Sender } from "#lib/tables/operators/shuffle/parcels";
import { sortedRows } from "#lib/tables/operators/sort/sorted-rows";
import { runs } from "./support/pipelines";

const COLUMNS = [INT, STRING, LONG, DOUBLE].map((type, column) => ({ type, column }));

/** Up to a few thousand rows, whose columns have anything from one value to all different ones. */
const tables = fc
  .record({
    length: fc.oneof(fc.nat(20), fc.nat(4000)),
    spreads: fc.array(fc.constantFrom(1, 7, 300, 2 ** 30), { minLength: 4, maxLength: 4 }),
    odd: fc.boolean(),
    seed: fc.integer(),
  })
  .map(({ length, spreads, odd, seed }) => {
    const draw = (column: number) => ((seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 2) % spreads[column]!;
    const or = (usual: unknown, ...unusual: unknown[]) =>
      odd ? (unusual[(seed >>> 20) % 16] ?? ((seed >>> 20) % 16 === 15 ? null : usual)) : usual;
    return Array.from({ length }, () => [
      or(draw(0) - 3),
      or(`s${draw(1)}`, "", "😀", "\uffee"),
      or(draw(2) * 5, 2n ** 60n),
      or(draw(3) / 4, NaN, -1e300),
    ]);
  });

const batchSize = fc.constantFrom(3, 100, 5000);
const keyColumns = fc.shuffledSubarray(COLUMNS, { minLength: 1 });

/** Two batches in three have their strings joined. */
const cut = (rows: unknown[][], size: number) =>
  Array.from({ length: Math.ceil(rows.length / size) }, (_, i) => {
    const { length, columns } = batchFromRows(COLUMNS, rows.slice(i * size, (i + 1) * size));
    const strings = { ...columns[1]!, dictionary: joined(columns[1]!.dictionary!) };
    return { length, columns: i % 3 === 1 ? columns : columns.with(1, strings) };
  });

const text = (value: unknown) =>
  JSON.stringify(value, (_, part) => (typeof part === "bigint" || typeof part === "number" ? `#${part}` : part));
const rowsOf = (batches) => batches.flatMap((batch) => batchToRows(COLUMNS, batch));

it("numbers groups as a Map does", () => {
  fc.assert(
    fc.property(tables, batchSize, keyColumns, (rows, size, keys) => {
      const [table, seen] = [new GroupTable(keys), new Map<string, number>()];
      const expected = rows.map((row) => {
        const key = text(keys.map(({ column }) => row[column]));
        return seen.get(key) ?? seen.set(key, seen.size).size - 1;
      });
      const batches = cut(rows, size);
      expect(batches.flatMap((batch) => [...table.add(batch)]).join()).toBe(expected.join());
      expect(batches.flatMap((batch) => [...table.find(batch, keys)]).join()).toBe(expected.join());
    }),
    runs(60),
  );
});

it.each([
  ["hashed", 2 ** 30],
  ["dense", 400_000],
])("numbers groups alike in a %s index that has outgrown the processor's cache", (_, spread) => {
  const keys = Array.from({ length: 250_000 }, (_, i) => (Math.imul(i % 200_000, 0x2c1b3c6d) >>> 2) % spread);
  const [table, seen] = [new GroupTable(COLUMNS.slice(0, 1)), new Map<number, number>()];
  const expected = keys.map((key) => seen.get(key) ?? seen.set(key, seen.size).size - 1);
  const batches = [...inPieces({ length: keys.length, columns: [plainVector(Int32Array.from(keys))] }, 7001)];
  expect(batches.flatMap((batch) => [...table.add(batch)]).join()).toBe(expected.join());
  expect(batches.flatMap((batch) => [...table.find(batch, COLUMNS.slice(0, 1))]).join()).toBe(expected.join());
});

it("sorts as a stable comparison sort does", () => {
  fc.assert(
    fc.property(tables, keyColumns, fc.boolean(), (rows, keys, descending) => {
      const order = keys.map((key) => ({ ...key, descending, nullsFirst: !descending }));
      const tests = keys.map(({ type, column }) => ({ compare: comparatorFor(type), column }));
      const compare = (a: number, b: number) =>
        tests.reduce((sign, { compare, column }) => sign || compare(rows[a]![column], rows[b]![column]), 0);
      const expected = [...rows.keys()].sort((a, b) => (descending ? compare(b, a) : compare(a, b)));
      expect(sortedRows(batchFromRows(COLUMNS, rows), order).join()).toBe(expected.join());
    }),
    runs(60),
  );
});

it("a shuffle delivers each bucket's rows, in parcels that do not depend on the batches", async () => {
  await fc.assert(
    // With very many buckets, a sender soon gives up on remembering strings.
    fc.asyncProperty(tables, batchSize, fc.constantFrom(1, 3, 2 ** 14), async (rows, size, buckets) => {
      const route = (batch) => hashBuckets(batch, COLUMNS.slice(0, 2), Math.min(buckets, 3));
      const send = async (batches) => {
        const [sender, parcels] = [new Sender(COLUMNS, buckets, route), []];
        for await (const run of inSizedRuns(batches, COLUMNS, { rows: 500, bytes: 20_000 }))
          parcels.push(...sender.send(run));
        return parcels;
      };
      const parcels = await send(cut(rows, size));
      expect(text(parcels)).toBe(text(await send(cut(rows, 777))));
      const bucketOf = route(batchFromRows(COLUMNS, rows));
      const received = parcels
        .toSorted(([a], [b]) => a - b)
        .map(([, parcel]) => parcel)
        .map(receiver());
      expect(text(rowsOf(received))).toBe(
        text([0, 1, 2].flatMap((bucket) => rows.filter((_, row) => bucketOf[row] === bucket))),
      );
    }),
    runs(40),
  );
});

it("the cache keeps every row, however its chunks fall", async () => {
  await fc.assert(
    fc.asyncProperty(tables, batchSize, fc.constantFrom(100, 20_000, 2 ** 28), async (rows, size, bytes) => {
      const batches = [];
      for await (const chunk of inChunks(cut(rows, size), COLUMNS, bytes))
        batches.push(...batchesOf(chunk, [0, 1, 2, 3]));
      expect(text(rowsOf(batches))).toBe(text(rows));
    }),
    runs(40),
  );
});
