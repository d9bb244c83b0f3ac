import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ownSession, sorted } from "../../support/backends";

type Key = bigint | null;

const EDGES = [0n, 2n ** 31n, -(2n ** 31n), 2n ** 32n, 2n ** 53n - 20n, 20n - 2n ** 53n, 2n ** 53n, 10n ** 15n];

/** Keys around one point, close together or far apart, and now and then one from elsewhere. */
const sides = fc.tuple(fc.constantFrom(...EDGES), fc.constantFrom(1n, 31n, 20_000n, 2n ** 32n)).chain(([at, step]) => {
  const near = fc.bigInt(-12n, 12n).map((n): Key => at + n * step);
  const stray = fc.constantFrom<Key>(null, ...EDGES);
  const mixed = fc.array(fc.oneof({ arbitrary: near, weight: 5 }, stray), { maxLength: 30, size: "max" });
  return fc.tuple(mixed, fc.oneof(mixed, fc.uniqueArray(near), fc.array(fc.option(near), { size: "small" })));
});

describe("a join on integers", () => {
  it("matches the keys that are equal, wherever they lie and whichever side it holds", async () => {
    const session = ownSession("inline", { "sql.shuffle.partitions": 1 });
    const table = (keys: readonly Key[]): string =>
      `(SELECT * FROM VALUES (-1, 0L) ${keys.map((key, i) => `, (${i}, CAST(${key} AS BIGINT))`).join("")} t(i, k) WHERE i >= 0)`;
    const hints = fc.constantFrom("BROADCAST(b)", "SHUFFLE_HASH(a)", "SHUFFLE_HASH(b)", "MERGE(a)");
    const types = fc.constantFrom("INNER", "LEFT", "SEMI", "ANTI");
    const property = fc.asyncProperty(sides, hints, types, fc.boolean(), fc.boolean(), async (...given) => {
      const [[left, right], hint, type, nullSafe, hasResidual] = given;
      const asks = type === "SEMI" || type === "ANTI";
      const expected = left.flatMap((key, i): (number | null)[][] => {
        const partners = [...right.keys()].filter(
          (j) => right[j] === key && (nullSafe || key !== null) && (!hasResidual || (i + j) % 3 > 0),
        );
        if (asks) return partners.length > 0 === (type === "SEMI") ? [[i]] : [];
        return partners.length === 0 && type === "LEFT" ? [[i, null]] : partners.map((j) => [i, j]);
      });
      const query = session.sql(
        `SELECT /*+ ${hint} */ a.i ${asks ? "" : ", b.i"} FROM ${table(left)} a ${type} JOIN ${table(right)} b
         ON a.k ${nullSafe ? "<=>" : "="} b.k ${hasResidual ? "AND (a.i + b.i) % 3 > 0" : ""}`,
      );
      expect(sorted(await query.collectArrays())).toEqual(sorted(expected));
    });
    await fc.assert(property, { numRuns: 80, seed: 19 });
  });
});

describe("a join that holds the side it asks about", () => {
  it.each([
    ["SEMI", "a.k = b.k"],
    ["ANTI", "a.k = b.k AND a.id < b.id"],
    ["SEMI", "string(a.k) = string(b.k) AND a.id % 5 = b.id % 7"],
  ])("gives that side's rows in order under any budget: %s ON %s", async (type, condition) => {
    const run = async (memory: string, held: string): Promise<string> => {
      const query = ownSession("inline", { "executor.memory": memory, "sql.shuffle.partitions": 1 }).sql(
        `SELECT /*+ SHUFFLE_HASH(${held}) */ a.id
         FROM (SELECT id, CASE WHEN id % 11 = 0 THEN NULL WHEN id % 2 = 0 THEN 4 ELSE id % 9000 END k FROM range(40000)) a
         ${type} JOIN (SELECT id, nullif(id % 3000 * 2 + id % 2, 7) AS k FROM range(9000)) b ON ${condition}`,
      );
      const rows = await query.collectArrays();
      expect(query.explainString()).toContain(held === "a" ? "build left" : "build right");
      expect(rows.length).toBeGreaterThan(1000);
      return rows.join();
    };
    const expected = await run("1g", "b");
    expect([(await run("1g", "a")) === expected, (await run("1m", "a")) === expected]).toEqual([true, true]);
  });
});
