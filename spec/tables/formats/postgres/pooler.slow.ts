/** Needs PgBouncer, from the Debian package `pgbouncer`. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { freePort } from "../../../../docs/examples/support/postgres.mts";
import { ownSession } from "../../../support/backends.js";
import { useDatabase } from "./database.js";

const { server, column } = await useDatabase();
const { user, password } = server.credentials;
const [port, folder] = [await freePort(), mkdtempSync("/tmp/lineal-pooler-")];
const target = `host=127.0.0.1 port=${new URL(server.url).port} dbname=postgres user=${user} password=${password}`;
const settings = `[databases]
transaction = ${target} pool_size=1 pool_mode=transaction
session = ${target} pool_size=1 pool_mode=session
two = ${target} pool_size=2 pool_mode=transaction
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
`;
chmodSync(folder, 0o755);
writeFileSync(join(folder, "pgbouncer.ini"), settings);
const pooler = spawn("pgbouncer", [join(folder, "pgbouncer.ini")], {
  ...(process.getuid?.() === 0 && { uid: 65534, gid: 65534 }), // It refuses to run as root.
  env: { PATH: `${process.env["PATH"]}:/usr/sbin` },
  stdio: ["ignore", "ignore", "pipe"],
});
const exited = once(pooler, "exit");
afterAll(async () => {
  pooler.kill("SIGKILL");
  await exited;
  rmSync(folder, { recursive: true });
});
await new Promise((resolve, reject) => {
  pooler.stderr.on("data", (line) => String(line).includes("process up") && resolve(undefined));
  exited.then(() => reject(new Error("PgBouncer did not start.")), reject);
});

describe.each(["transaction", "session", "two"])("behind PgBouncer, with the pool %s", (pool) => {
  test("a table of many batches is copied to another", async () => {
    const [session, url] = [ownSession("local[2]"), `jdbc:postgresql://127.0.0.1:${port}/${pool}?user=${user}`];
    await session.sql("SELECT id, repeat('x', 100) AS padding FROM range(100000)").repartition(3).write.jdbc(url, "t");
    const table = await session.read.jdbc(url, "t", { numPartitions: 3 });
    await table.write.jdbc(url, "copy", { numPartitions: 2 });
    expect(await column("SELECT count(*) || ' ' || count(DISTINCT id) FROM copy")).toEqual(["100000 100000"]);
    const few = (await session.read.jdbc(url, "copy", { numPartitions: 1 })).where("id < 5");
    await few.union(few).write.mode("overwrite").jdbc(url, "t");
    expect(await column("SELECT count(*)::int FROM t")).toEqual([10]);
  });
});
