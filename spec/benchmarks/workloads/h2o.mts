/** The group-bys and joins of H2O's db-benchmark, on tables of its shapes: 10 M rows, K = 100, no nulls, unsorted. */
import type { Query, Table } from "../harness/protocol.mts";
import { table } from "./data.mts";
import { scaled, type Workload } from "./workload.mts";

const ROWS = 10e6;

/** The answer is the number of rows, and the sum of each measure's squares, which depends on who is grouped with whom. */
export function query(sql: string, ...measures: string[]): Query {
  const sums = measures.map((measure) => `sum(CAST(${measure} AS double) * ${measure})`);
  return { sql, check: `SELECT count(*), ${sums.join(", ")} FROM answer` };
}

const grouped = (keys: string, measures: Record<string, string>): Query => {
  const list = Object.entries(measures).map(([name, sql]) => `${sql} AS ${name}`);
  return query(`SELECT ${keys}, ${list.join(", ")} FROM x GROUP BY ${keys}`, ...Object.keys(measures));
};

const GROUP_BYS: Record<string, [title: string, query: Query]> = {
  g1: ["sum v1 by id1", grouped("id1", { v1: "sum(v1)" })],
  g2: ["sum v1 by id1, id2", grouped("id1, id2", { v1: "sum(v1)" })],
  g3: ["sum v1, mean v3 by id3", grouped("id3", { v1: "sum(v1)", v3: "avg(v3)" })],
  g4: ["mean v1, v2, v3 by id4", grouped("id4", { v1: "avg(v1)", v2: "avg(v2)", v3: "avg(v3)" })],
  g5: ["sum v1, v2, v3 by id6", grouped("id6", { v1: "sum(v1)", v2: "sum(v2)", v3: "sum(v3)" })],
  g6: ["median and sd of v3 by id4, id5", grouped("id4, id5", { middle: "median(v3)", sd: "stddev(v3)" })],
  g7: ["max v1 - min v2 by id3", grouped("id3", { spread: "max(v1) - min(v2)" })],
  g8: [
    "largest two v3 by id6",
    query(
      "SELECT id6, v3 FROM (SELECT id6, v3, row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) AS place FROM x WHERE v3 IS NOT NULL) ranked WHERE place <= 2",
      "v3",
    ),
  ],
  g9: ["regression of v1 on v2 by id2, id4", grouped("id2, id4", { r2: "pow(corr(v1, v2), 2)" })],
  g10: ["sum v3, count by id1 to id6", grouped("id1, id2, id3, id4, id5, id6", { v3: "sum(v3)", n: "count(*)" })],
};

const joined = (how: string, right: string, key: string, columns: string[]): Query => {
  const list = columns.filter((name) => name !== key).map((name) => `${right}.${name} AS ${right}_${name}`);
  return query(`SELECT x.*, ${list.join(", ")}, v2 FROM x ${how} ${right} ON x.${key} = ${right}.${key}`, "v1", "v2");
};

const MEDIUM = ["id1", "id2", "id4", "id5"];
const JOINS: Record<string, [title: string, query: Query]> = {
  j1: ["small, inner, on int", joined("JOIN", "small", "id1", ["id1", "id4"])],
  j2: ["medium, inner, on int", joined("JOIN", "medium", "id2", MEDIUM)],
  j3: ["medium, outer, on int", joined("LEFT JOIN", "medium", "id2", MEDIUM)],
  j4: ["medium, inner, on text", joined("JOIN", "medium", "id5", MEDIUM)],
  j5: ["big, inner, on int", joined("JOIN", "big", "id3", [...MEDIUM, "id3", "id6"])],
};

const measure = (seed: number): string => `pick(i, ${seed}, 100000000) / 1e6`;

export function groupByFile(scale: number): Promise<string> {
  const rows = scaled(ROWS, scale);
  const many = Math.ceil(rows / 100);
  return table("group-by.parquet", rows, {
    id1: "printf('id%03d', pick(i, 1, 100))",
    id2: "printf('id%03d', pick(i, 2, 100))",
    id3: `printf('id%010d', pick(i, 3, ${many}))`,
    id4: "pick(i, 4, 100)",
    id5: "pick(i, 5, 100)",
    id6: `pick(i, 6, ${many})`,
    v1: "pick(i, 7, 5)",
    v2: "pick(i, 8, 15)",
    v3: measure(9),
  });
}

/** Each right table has one row for each value of its last key. Nine in ten of the left table's keys find a match. */
async function joinTables(scale: number): Promise<Record<string, Table>> {
  const sizes = [10, Math.ceil(scaled(ROWS, scale) / 1000), scaled(ROWS, scale)];
  const make = async (name: string, keyCount: number, seed: number): Promise<Table> => {
    const keys = sizes.slice(0, keyCount).map((size, k) => {
      const shift = name === "x" ? 0 : Math.floor(size / 10);
      const shuffled = `row_number() OVER (ORDER BY hash(i * 64 + ${seed}))`;
      return `(${k === keyCount - 1 ? shuffled : `pick(i, ${seed + k + 1}, ${size})`} + ${shift})::INT`;
    });
    const path = await table(`join-${name}.parquet`, sizes[keyCount - 1]!, {
      ...Object.fromEntries(keys.map((sql, k) => [`id${k + 1}`, sql])),
      ...Object.fromEntries(keys.map((_, k) => [`id${k + 4}`, `'id' || id${k + 1}`])),
      [name === "x" ? "v1" : "v2"]: measure(seed + 4),
    });
    return { path, source: "cached", categories: ["id4", "id5"].slice(0, keyCount) };
  };
  return {
    x: await make("x", 3, 10),
    small: await make("small", 1, 20),
    medium: await make("medium", 2, 30),
    big: await make("big", 3, 40),
  };
}

function suite(name: string, cases: typeof JOINS, tables: typeof joinTables): Workload {
  const part = <T,>(pick: (entry: [string, Query]) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(cases).map(([id, entry]) => [id, pick(entry)]));
  return {
    name,
    groups: ["h2o", "dataframes"],
    cases: part(([title]) => title),
    engines: ["lineal", "duckdb", "polars", "spark"],
    prepare: async (scale) => ({ job: { tables: await tables(scale), queries: part(([, query]) => query) } }),
  };
}

const groupBys = suite("h2o-group-by", GROUP_BYS, async (scale) => ({
  x: { path: await groupByFile(scale), source: "cached", categories: ["id1", "id2"] },
}));

export const h2oWorkloads: readonly Workload[] = [
  { ...groupBys, engines: [...groupBys.engines, "arquero"], only: { arquero: ["g1", "g4"] } },
  suite("h2o-join", JOINS, joinTables),
];
