import type { DataFrame, Session } from "lineal";
import { reloadOrders } from "../harness/orders-table.mts";
import type { Answer, Job, Query, Table } from "../harness/protocol.mts";
import type { Timed } from "../harness/serve.mts";

function read(session: Session, { path, source, columns }: Table): Promise<DataFrame> {
  if (source !== "csv") return session.read.parquet(path);
  return (columns ? session.read.schema(columns.map((column) => column.join(" ")).join()) : session.read).csv(path);
}

export async function loadTables(session: Session, { tables = {} }: Job): Promise<void> {
  for (const [name, table] of Object.entries(tables)) {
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

export async function writeOrders(session: Session, job: Job, timed: Timed): Promise<Answer> {
  const { url, ...credentials } = job.database!;
  const write = async (): Promise<void> =>
    (await read(session, job.tables!["orders"]!)).write.jdbc(url, "orders", credentials);
  return reloadOrders(job, () => timed(write));
}
