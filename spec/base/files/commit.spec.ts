import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { beginOutput, createOutputFile, type SaveMode } from "#lib/base/files/commit";
import { listFiles } from "#lib/base/files/listing";
import { entries, failure, folderWith } from "../../tables/formats/saved-files.js";

async function staged(path: string, mode: SaveMode, name: string) {
  const job = (await beginOutput(path, mode))!;
  const file = await createOutputFile(job.staging, name);
  await file.write(name);
  const done = await file.close();
  return () => job.commit([done]);
}

const contents = async (path: string) => (await listFiles(path)).map((file) => readFileSync(file.path, "utf8"));

/** Goes on making files until it has made 600, or their folder is gone. */
const LATE_TASK = `
  const { parentPort, workerData } = require("node:worker_threads");
  try {
    for (let i = 0; i < 600; i++) {
      require("node:fs").writeFileSync(workerData + "/attempt-" + i, "");
      if (i === 100) parentPort.postMessage("busy");
    }
  } catch (error) {
    if (error.code !== "ENOENT") throw error;
  }`;

test("an abort leaves nothing, even while a task still adds files", async () => {
  const folder = folderWith({});
  const job = (await beginOutput(join(folder, "t"), "error"))!;
  const task = new Worker(LATE_TASK, { eval: true, workerData: job.staging.path });
  const ended = once(task, "exit");
  await once(task, "message");
  await job.abort();
  await ended;
  expect(entries(folder)).toEqual([]);
});

/** Commits two files in a process of its own, which dies just before its nth change to the disk. */
const DYING_WRITER = `
  const fs = require("node:fs");
  const { beginOutput, createOutputFile } = require("#lib/base/files/commit");
  const [path, mode, steps] = process.argv.slice(1);
  (async () => {
    const job = await beginOutput(path, mode);
    const files = [];
    for (const name of ["new1", "k=1/new2"]) {
      const file = await createOutputFile(job.staging, name);
      await file.write(name);
      files.push(await file.close());
    }
    let left = Number(steps);
    for (const name of ["renameSync", "unlinkSync", "rmSync"]) {
      const real = fs[name];
      fs[name] = (...given) => (left-- === 0 ? process.kill(process.pid, "SIGKILL") : real(...given));
    }
    await job.commit(files);
  })();`;

test.each([
  ["overwrite", ["k=1/new2", "new1"]],
  ["append", ["k=1/new2", "new1", "old"]],
])("a process that is killed at any step of an %s leaves the old files or the new", async (mode, after) => {
  const outcomes: string[][] = [];
  for (let killed = true; killed;) {
    const folder = folderWith({ "t/old": "old" });
    const path = join(folder, "t");
    const args = ["-e", DYING_WRITER, path, mode, String(outcomes.length)];
    const { signal, stderr } = spawnSync(process.execPath, args, { cwd: join(__dirname, "../../..") });
    expect(String(stderr)).toBe("");
    killed = signal !== null;
    const found = await contents(path);
    outcomes.push(found);

    await (
      await staged(path, "append", "z")
    )();
    expect(await contents(path)).toEqual([...found, "z"]);
    expect(entries(folder).filter((name) => name.includes("lineal"))).toEqual([]);
  }
  expect([...new Set(outcomes.map(String))]).toEqual(["old", String(after)]);
  expect(outcomes.length).toBeGreaterThan(5);
});

test("of two writers that both found the path free, the second fails", async () => {
  const folder = folderWith({});
  const path = join(folder, "t");
  const [first, second] = [await staged(path, "error", "a"), await staged(path, "error", "b")];
  await first();
  expect(await failure(second())).toMatch(/^PATH_EXISTS/);
  expect(entries(folder)).toEqual(["t", "t/_SUCCESS", "t/a"]);
});

test("an append never replaces a file", async () => {
  const path = folderWith({ "a.txt": "old" });
  await (
    await staged(path, "append", "a.txt")
  )();
  expect((await contents(path)).sort()).toEqual(["a.txt", "old"]);
});

test("an overwrite refuses a folder that holds the working folder", async () => {
  const [folder, before] = [folderWith({ "work/notes": "" }), process.cwd()];
  process.chdir(join(folder, "work"));
  const message = await failure(beginOutput("..", "overwrite"));
  process.chdir(before);
  expect(message).toMatch(/^UNSAFE_OVERWRITE.*the working folder/);
});

test("a file's name cannot leave the output folder", async () => {
  expect(await failure(staged(join(folderWith({}), "t"), "error", "../a"))).toMatch(/^INVALID_PATH/);
});
