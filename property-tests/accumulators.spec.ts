/** Aggregates over batches, with their piles and shortcuts, against the same given a row at a time. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { batchFromRows, batchToRows } from "#lib/tables/columns/rows";
import { DOUBLE, INT, LONG, STRING } from "#lib/tables/columns/types";
import { Feed } from "#lib/tables/operators/aggregate/feed";
import { Groups } from "#lib/tables/operators/aggregate/groups";
import { inPieces, pick } from "#lib/tables/operators/batches/views";
import { attribute } from "#lib/tables/expressions/constructors";
import { runs } from "./support/pipelines";

const INPUT = [attribute("key", STRING), attribute("i", INT), attribute("d", DOUBLE), attribute("l", LONG)];
const [, i, d, l] = INPUT;

const feed = (name: string, type, ...args) => new Feed({ kind: "aggregate", name, type, args, distinct: false });
const FEEDS = [
  feed("sum", LONG, i),
  feed("sum", LONG, l),
  feed("sum", DOUBLE, d),
  feed("avg", DOUBLE, d),
  feed("count", LONG, d),
  feed("min", DOUBLE, d),
  feed("max", INT, i),
  feed("max", LONG, l),
  feed("var_pop", DOUBLE, d),
  feed("covar_pop", DOUBLE, d, d),
  feed("median", DOUBLE, d),
];

/** Only some stretches of rows have nulls. */
const tables = fc
  .record({ length: fc.constantFrom(50, 3000, 9000), keys: fc.constantFrom(3, 400, 3000), seed: fc.integer() })
  .map(({ length, keys, seed }) => {
    const draw = (below: number) => ((seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 8) % below;
    return Array.from({ length }, (_, row) => {
      const or = (usual: unknown, unusual: unknown) => (row % 2500 < 1500 ? usual : [null, unusual, usual][draw(3)]);
      return [
        or(`k${draw(keys)}`, ""),
        or(draw(99), -(2 ** 31)),
        or(draw(1e6) / 7, NaN),
        or(draw(9), length > 50 ? 2 ** 48 : 2n ** 55n),
      ];
    });
  });

function oneByOne(rows, feeds: Feed[]) {
  const [numbers, accumulators] = [new Map<unknown, number>(), feeds.map((each) => each.accumulator())];
  const { columns } = batchFromRows(INPUT, rows);
  const groups = Int32Array.from(rows, ([key]) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1);
  accumulators.forEach((accumulator, at) => {
    const positions = feeds[at]!.expressions.map((input) => INPUT.indexOf(input));
    const inputs = positions.map((position) => ({ ...columns[position], valid: null }));
    accumulator.reserve(numbers.size);
    for (let row = 0; row < rows.length; row++) {
      if (rows[row][positions[0]!] !== null) accumulator.add(groups, inputs, row, row + 1);
    }
  });
  return [...numbers].map(([key, group]) => [key, ...accumulators.map((accumulator) => accumulator.value(group))]);
}

it("gives the same digits, and so does a merge of its states", () => {
  fc.assert(
    fc.property(
      tables,
      fc.shuffledSubarray(FEEDS, { minLength: 1 }),
      fc.constantFrom(300, 1100),
      (rows, feeds, size) => {
        const aggregation = { keys: [{ column: 0, type: STRING }], feeds };
        const wanted = [0, ...feeds.flatMap(({ expressions }) => expressions.map((input) => INPUT.indexOf(input)))];
        const [direct, partial, merged] = [0, 1, 2].map(() => new Groups(aggregation));
        for (let start = 0; start < rows.length; start += size) {
          const batch = pick(batchFromRows(INPUT, rows.slice(start, start + size)), wanted);
          for (const groups of [direct, partial]) groups!.add(batch, "rows");
        }
        for (const states of partial!.batches("states"))
          for (const piece of inPieces(states, size)) merged!.add(piece, "states");
        const output = [INPUT[0], ...feeds.map(({ call }) => call)];
        const expected = oneByOne(rows, feeds).join("\n");
        for (const groups of [direct!, merged!]) {
          expect([...groups.batches("results")].flatMap((batch) => batchToRows(output, batch)).join("\n")).toBe(
            expected,
          );
        }
      },
    ),
    runs(25),
  );
});

it("sums and counts a few groups exactly, however close to 2^53 they come", () => {
  const sizes = fc.constantFrom(0, 7, 2 ** 40 + 1, 2 ** 44 + 1, 2 ** 52 + 1);
  const property = fc.property(sizes, fc.integer({ min: 1, max: 17 }), fc.boolean(), (size, keys, alternates) => {
    const rows = Array.from({ length: 1003 }, (_, row) => {
      return [`k${row % keys}`, 0, 0, alternates && row % 3 === 0 ? 0 - size : size];
    });
    const groups = new Groups({
      keys: [{ column: 0, type: STRING }],
      feeds: [feed("sum", LONG, l), feed("count", LONG, l)],
    });
    // The first batch leaves a group with nothing but a null, to which no later row comes.
    const batches = [[["none", 0, 0, null]], rows, rows].map((part) => pick(batchFromRows(INPUT, part), [0, 3, 3]));
    for (const batch of batches) groups.add(batch, "rows");
    const expected = Array.from({ length: keys }, (_, key) => {
      const own = rows.filter(([name]) => name === `k${key}`);
      return `k${key},${own.reduce((sum, row) => sum + 2n * BigInt(row[3]!), 0n)},${own.length * 2}`;
    });
    const results = [...groups.batches("results")].flatMap((batch) => batchToRows([INPUT[0], l, l], batch));
    expect(results.map(String)).toEqual(["none,,0", ...expected]);
  });
  fc.assert(property, runs(60));
});
