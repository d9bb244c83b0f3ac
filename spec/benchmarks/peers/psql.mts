import { execFileSync } from "node:child_process";
import { reloadOrders } from "../harness/orders-table.mts";
import { job, serve } from "../harness/serve.mts";

const TYPES = { string: "text", int: "integer", double: "double precision" };
const { url, user, password } = job.database!;
const { path, columns } = job.tables!["orders"]!;
const commands = [
  `CREATE TABLE orders (${columns!.map(([name, type]) => `${name} ${TYPES[type]}`).join()})`,
  `\\copy orders FROM '${path.replaceAll("'", "''")}' (FORMAT csv, HEADER)`,
];

const copy = (): unknown =>
  execFileSync("psql", ["--no-psqlrc", "--single-transaction", ...commands.flatMap((text) => ["-c", text]), url], {
    env: { ...process.env, PGUSER: user, PGPASSWORD: password },
  });

await serve((_, timed) => reloadOrders(job, () => timed(copy)));
