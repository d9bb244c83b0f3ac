import { readFileSync } from "node:fs";
import type { DataFrame, Session } from "lineal";
import { reloadOrders } from "../harness/orders-table.mts";
import type { Answer, Cell, Job, Query, Rows, Table } from "../harness/protocol.mts";
import type { Timed } from "../harness/serve.mts";

function read(session: Session, { path, source, columns }: Table): Promise<DataFrame> {
  if (source !== "csv") return session.read.parquet(path);
  return (columns ? session.read.schema(columns.map((column) => column.join(" ")).join()) : session.read).csv(path);
}

export async function loadTables(session: Session, { tables = {} }: Job): Promise<void> {
  for (const [name, table] of Object.entries(tables)) {
    if (table.source === "view") (await read(session, table)).createOrReplaceTempView(name);
    if (table.source !== "cached") continue;
    const rows = (await read(session, table)).cache();
    rows.createOrReplaceTempView(name);
    await rows.count();
  }
}

export async function runQuery(session: Session, { tables = {} }: Job, query: Query, timed: Timed): Promise<Answer> {
  const result = await timed(async () => {
    for (const [name, table] of Object.entries(tables)) {
      if (table.source !== "cached") (await read(session, table)).createOrReplaceTempView(name);
    }
    const rows = session.sql(query.sql).cache();
    await rows.count();
    return rows;
  });
  result.createOrReplaceTempView("answer");
  const [answer] = await session.sql(query.check).collectArrays();
  result.unpersist();
  return answer!.map(Number);
}

export async function runFile(session: Session, path: string, timed: Timed): Promise<Rows> {
  const text = readFileSync(path, "utf8");
  const [{ dtypes }, rows] = await timed(async () => {
    const result = session.sql(text);
    return [result, await result.collectArrays()] as const;
  });
  const cell = (value: unknown, column: number): Cell => {
    if (value instanceof Date) return value.toISOString().slice(0, 10);
    return value === null || /^(string|date)/.test(dtypes[column]![1]) ? (value as Cell) : Number(value);
  };
  return { rows: rows.map((row) => row.map(cell)) };
}

export async function writeOrders(session: Session, job: Job, timed: Timed): Promise<Answer> {
  const { url, ...credentials } = job.database!;
  const write = async (): Promise<void> =>
    (await read(session, job.tables!["orders"]!)).write.jdbc(url, "orders", credentials);
  return reloadOrders(job, () => timed(write));
}
