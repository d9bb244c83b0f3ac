/** Kills four streaming queries again and again with SIGKILL, and checks that no row is lost or written twice. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import fc from "fast-check";
import { Session } from "lineal";
import { startPostgres } from "../../docs/examples/support/postgres.mts";

/** Each file has an hour of its own, and the same number of rows for each key. */
const [ROWS, KEYS, HOUR] = [30, 3, 3_600_000];
/** Each kill is preceded by this many new files, so the four queries always have eight batches to do. */
const FILES_A_KILL = 2;
/** How long a process may run before its first batch and still be killed in its start. */
const START_MS = 1500;

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** A kill comes after so many batches, and then after this fraction of the last one's duration. */
interface Moment {
  readonly batches: number;
  readonly fraction: number;
}

async function runQueries(given: object, moment?: Moment): Promise<void> {
  const child = spawn(process.execPath, [
    join(__dirname, "killed-queries.mjs"),
    JSON.stringify({ ...given, finish: !moment }),
  ]);
  let [batches, errors] = [0, ""];
  const killWithin = (ms: number): unknown => setTimeout(() => child.kill("SIGKILL"), moment!.fraction * ms);
  if (moment?.batches === 0) killWithin(START_MS);
  createInterface(child.stdout).on("line", (duration) => ++batches === moment?.batches && killWithin(Number(duration)));
  child.stderr.on("data", (text) => (errors += text));
  assert.deepEqual([...(await once(child, "close")), errors], moment ? [null, "SIGKILL", ""] : [0, null, ""]);
}

/** The seed chooses the moments. Where they fall in the queries' work also depends on the machine. */
export async function survivesKills(kills: number, seed: number, report?: (kills: number) => void): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "lineal-kills-"));
  const server = await startPostgres({ fsync: "off" });
  const session = Session.builder().master("inline").create();
  const given = { folder, database: { url: server.url, ...server.credentials } };
  let files = 0;
  const addFile = (): void => {
    const rows = upTo(ROWS).map((i) => ({
      id: files * ROWS + i,
      key: i % KEYS,
      at: new Date(files * HOUR + HOUR / 2),
    }));
    writeFileSync(join(folder, "input", `${String(files++).padStart(5, "0")}.json`), JSON.stringify(rows));
  };
  const inFolder = async (name: string, format: string, schema: string) =>
    existsSync(join(folder, name))
      ? (await session.read.schema(schema).format(format).load(join(folder, name))).collect()
      : [];
  const inTable = async (name: string) =>
    (await server.query(`SELECT FROM pg_tables WHERE tablename = '${name}'`)).length > 0
      ? server.query(`TABLE ${name}`)
      : [];

  /** Each output must be that of some first files, whole and once. Gives the numbers of those files. */
  const check = async (): Promise<number[]> => {
    const copied = [await inFolder("copies", "parquet", "id INT, key INT"), await inTable("copied")].map((rows) => {
      const whole = Math.ceil(rows.length / ROWS);
      assert.deepEqual(
        rows.map(({ id }) => Number(id)).sort((a, b) => a - b),
        upTo(whole * ROWS),
      );
      return whole;
    });
    const hourly = await inFolder("hourly", "json", "start TIMESTAMP, key INT, count INT");
    const hours = Math.ceil(hourly.length / KEYS);
    assert.deepEqual(
      hourly.map(({ start, key, count }) => `${start.getTime() / HOUR} ${key} ${count}`).sort(),
      upTo(hours * KEYS)
        .map((i) => `${Math.floor(i / KEYS)} ${i % KEYS} ${ROWS / KEYS}`)
        .sort(),
    );
    const totals = (await inTable("totals")).map(({ count }) => Number(count) / (ROWS / KEYS));
    assert.deepEqual(totals, totals.length > 0 ? upTo(KEYS).map(() => totals[0]) : []);
    return [...copied, totals[0] ?? 0, hours + 1]; // The last hour is still open.
  };

  try {
    mkdirSync(join(folder, "input"));
    const fraction = fc.nat(1000).map((n) => n / 1000);
    const moments = fc.noBias(fc.record({ batches: fc.nat(4 * FILES_A_KILL - 1), fraction }));
    for (const [index, moment] of fc.sample(moments, { seed, numRuns: kills }).entries()) {
      upTo(FILES_A_KILL).forEach(addFile);
      await runQueries(given, moment);
      await check();
      report?.(index + 1);
    }
    await runQueries(given);
    assert.deepEqual(await check(), [files, files, files, files]);
  } finally {
    await Promise.all([session.stop(), server.stop()]);
    rmSync(folder, { recursive: true, force: true });
  }
}
