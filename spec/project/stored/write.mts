/**
 * Stores one of everything that Lineal stores, for the tests beside this file to open in every later release.
 *
 * To keep a release's files, copy this program into a project that has that release installed, point the AWS_ variables
 * at an S3 server on loopback, and run `tsx --require lineal/fp write.mts NAME`. Move the folder NAME here, and never
 * change it. With `lineal/fp` loaded first, checkpoints name Lineal's classes by inner files, which a release may move.
 */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { S3 } from "@aws-sdk/client-s3";
import { HashPartitioner, Session, StorageLevel, UsageError } from "lineal";
import { withSession } from "lineal/fp";
import { upper } from "lineal/functions";

const [folder, ...killed] = process.argv.slice(2) as [string, ...string[]];
const builder = () => Session.builder().master("local[2]");

abstract class Shape {
  static unit = "cm";
  constructor(readonly name: string) {}
  abstract get area(): number;
  describe() {
    return `${this.name}: ${this.area} ${Shape.unit}²`;
  }
}

class Square extends Shape {
  constructor(readonly side: number) {
    super("square");
  }
  get area() {
    return this.side ** 2;
  }
}

/** Its methods use Lineal's exports, which a checkpoint names and does not copy. */
class Recipe {
  exports() {
    return [HashPartitioner, StorageLevel, upper, withSession];
  }
}

async function checkpoints() {
  const session = builder().create();
  session.setCheckpointDir(join(folder, "checkpoints"));
  const records = {
    plain: [
      1,
      -0,
      "é",
      2n ** 70n,
      null,
      undefined,
      new Date(86_400_000),
      [1, [2]],
      { a: new Map([[1, new Set("x")]]) },
    ],
    large: Array.from({ length: 1500 }, (_, i) => [`key ${i % 7}`, i % 3]),
    instances: [new Square(2), new Square(3), new Recipe()],
    "lineal-instances": [
      new HashPartitioner(3),
      Object.assign(new UsageError("SOME_CODE", "some text"), { stack: "" }),
    ],
  };
  for (const [name, items] of Object.entries(records)) {
    const rdd = session.parallelize<unknown>(items, 2).checkpoint();
    await rdd.count();
    fs.renameSync(rdd.getCheckpointFile()!, join(folder, "checkpoints", name));
  }
  await session.stop();
}

async function eventLog() {
  const session = builder().config("eventLog.dir", join(folder, "logs")).config("task.maxFailures", 1).create();
  const cached = session.range(0, 8, 1, 2).repartition(2).cache();
  await cached.count();
  await session.faults.dropPartition(cached, 0);
  await cached.collect();
  await session.sql("SELECT id % 2, count(*) FROM range(0, 9, 1, 2) GROUP BY 1").collect();
  await session.stop();
}

const TRIPS = `SELECT * FROM VALUES
  (1, 'north', 2024, 1.5D, true, DATE'2024-02-29', TIMESTAMP'2024-02-29 10:00:00Z', 12.34BD, 'a,"b"'),
  (2, 'a/b c', 2025, NULL, false, NULL, NULL, NULL, NULL),
  (3, NULL, 2025, -2.25D, NULL, DATE'1969-12-31', TIMESTAMP'1969-12-31 23:59:59Z', -0.01BD, 'two\\nlines')
  t(id, zone, year, fare, paid, day, at, tip, note)`;

async function tables() {
  const session = builder().config("sql.session.timeZone", "UTC").create();
  const trips = session.sql(TRIPS).coalesce(1);
  for (const format of ["parquet", "csv", "json"]) {
    await trips.write.format(format).save(join(folder, "tables", format));
    await trips.write
      .format(format)
      .partitionBy("year", "zone")
      .save(join(folder, "tables", `partitioned-${format}`));
  }
  await session.stop();
}

const lines = (word: string) => builder().create().sql(`SELECT concat('${word} ', id) FROM range(1, 3, 1, 2)`).write;

/**
 * Writes "new" lines over or beside "old" ones, and dies at the given step of the commit. The steps are found by the
 * calls that 0.1.0 makes, so adapt them to the release whose files you keep.
 */
async function dieWriting(path: string, mode: string, step: string) {
  const die = () => process.kill(process.pid, "SIGKILL");
  const { renameSync, unlinkSync } = fs;
  fs.renameSync = (from, to) =>
    step === "swap" && to === fs.realpathSync(".") + `/${path}` ? void die() : renameSync(from, to);
  fs.unlinkSync = (file) => (step === "unlink" ? void die() : unlinkSync(file));
  const { send } = S3.prototype;
  let journals = 0;
  S3.prototype.send = async function (this: S3, command, ...rest) {
    const isJournal = command.constructor.name === "PutObjectCommand" && /_lineal-commit-/.test(command.input.Key);
    const isCommit = isJournal && ++journals === 2;
    if (isCommit && step === "before") die();
    const answer = await send.call(this, command, ...rest);
    if (isCommit && step === "after") die();
    return answer;
  };
  await lines("new").mode(mode).text(path);
}

async function interrupted(path: string, mode: string, step: string) {
  await lines("old").text(path);
  const { signal } = spawnSync(process.execPath, [...process.execArgv, process.argv[1]!, folder, path, mode, step]);
  if (signal !== "SIGKILL") throw new Error(`The writer of ${path} was not killed.`);
}

async function journals() {
  await interrupted(join(folder, "journals/append/table"), "append", "unlink");
  await interrupted(join(folder, "journals/overwrite/table"), "overwrite", "swap");
  const [s3, Bucket] = [new S3({ forcePathStyle: true }), "stored"];
  await s3.createBucket({ Bucket });
  for (const step of ["before", "after"]) await interrupted(`s3://${Bucket}/${step}-commit`, "overwrite", step);
  for (const { Key } of (await s3.listObjectsV2({ Bucket })).Contents!) {
    const file = join(folder, "s3-journals", Key!);
    fs.mkdirSync(dirname(file), { recursive: true });
    fs.writeFileSync(file, await (await s3.getObject({ Bucket, Key })).Body!.transformToByteArray());
  }
}

if (killed.length > 0) await dieWriting(...(killed as [string, string, string]));
else for (const write of [checkpoints, eventLog, tables, journals]) await write();
