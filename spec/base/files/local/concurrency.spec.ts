import fs from "node:fs";
import { join, relative } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { readRange } from "#lib/base/files/bytes";
import { listFiles, listLocalFilesSync } from "#lib/base/files/listing";
import { localFileSystem } from "#lib/base/files/local/local-file-system";
import { listLocal } from "#lib/base/files/local/walking";
import { ownerTag } from "#lib/base/files/owner";
import { runPaced } from "#lib/base/files/pacing";
import { entries, failure, folderWith } from "../../../tables/formats/saved-files.js";
import { AFTER, commit, contents, KINDS, NEW, OLD, staged } from "../staged-commit.js";

afterEach(() => vi.restoreAllMocks());

/** No process has this id. */
const DEAD = ownerTag().replace(/\d+$/, "99999999");
const ELSEWHERE = "00000000-1";

const oldTable = (): string => join(folderWith(Object.fromEntries(OLD.map((name) => [`t/${name}`, name]))), "t");
const leftovers = (table: string): string[] => entries(join(table, "..")).filter((name) => name.includes("lineal"));

/** Copies of the folder above the table before each change that a commit makes, as another owner would leave them. */
async function statesDuring(table: string, run: () => Promise<void>, owner: string): Promise<string[]> {
  const [top, states] = [join(table, ".."), [] as Record<string, string>[]];
  for (const method of ["renameSync", "unlinkSync"] as const) {
    const real = fs[method] as (...given: unknown[]) => void;
    vi.spyOn(fs, method).mockImplementation((...given: unknown[]) => {
      const names = fs.readdirSync(top, { recursive: true, encoding: "utf8" });
      const files = names.filter((name) => fs.statSync(join(top, name)).isFile());
      states.push(
        Object.fromEntries(
          files.map((name) => [name.replaceAll(ownerTag(), owner), fs.readFileSync(join(top, name), "utf8")]),
        ),
      );
      real(...given);
    });
  }
  await run();
  vi.restoreAllMocks();
  return states.map((state) => join(folderWith(state), "t"));
}

describe.each(KINDS)("a commit that is to %s", (kind) => {
  test("never shows in part, at whichever step of a listing it comes", async () => {
    for (let pause = 0, isLate = false; !isLate; pause++) {
      const table = oldTable();
      const steps = listLocal(table);
      for (let step = 0; step < pause && !isLate; step++) isLate = steps.next().done!;
      if (isLate) return expect(pause).toBeGreaterThan(6);
      await commit(table, kind, NEW);
      const names = (await runPaced(steps)).map(({ path }) => relative(table, path)).sort();
      expect([OLD, AFTER[kind]]).toContainEqual(names);
    }
  });

  test("leaves one version wherever its writer dies, also as seen through a link", async () => {
    const table = oldTable();
    const seen = new Set<string>();
    for (const [index, state] of (await statesDuring(table, await staged(table, kind, NEW), DEAD)).entries()) {
      const links = folderWith({});
      const link = join(links, "link");
      fs.symlinkSync(relative(links, state), link);
      const first = await contents([link, links, join(link, "k=1"), `${link}/k=*`][index % 4]!);
      const found = await contents(link);
      expect([OLD, AFTER[kind]]).toContainEqual(found);
      expect(first).toEqual(index % 4 === 2 ? found.filter((name) => name.startsWith("k=1")) : found);
      seen.add(String(found));

      await commit(link, "append", ["z"]);
      expect(await contents(state)).toEqual([...found, "z"]);
      expect(leftovers(state)).toEqual([]);
    }
    expect(seen.size).toBe(kind === "replace" ? 2 : 1);
  });

  test("is cleared up after its lease, if its writer ran on another machine", async () => {
    const table = oldTable();
    for (const state of await statesDuring(table, await staged(table, kind, NEW), ELSEWHERE)) {
      for (const name of fs.readdirSync(join(state, ".."), { recursive: true, encoding: "utf8" })) {
        fs.utimesSync(join(state, "..", name), 1, 1);
      }
      const found = await contents(state);
      expect([OLD, AFTER[kind]]).toContainEqual(found);
      await commit(state, "append", ["z"]);
      expect(await contents(state)).toEqual([...found, "z"]);
    }
  });
});

test("an append through a link to a table whose overwrite was killed keeps the old rows", async () => {
  const table = oldTable();
  const state = (await statesDuring(table, await staged(table, "overwrite", NEW), DEAD)).at(-1)!;
  expect(fs.existsSync(state)).toBe(false);
  const link = join(folderWith({}), "link");
  fs.symlinkSync(state, link);
  await commit(link, "append", ["z"]);
  expect([await contents(state), fs.lstatSync(link).isSymbolicLink()]).toEqual([[...OLD, "z"], true]);
});

test("an append that began before an overwrite adds to the new rows", async () => {
  const table = oldTable();
  const append = await staged(table, "append", ["z"]);
  await commit(table, "overwrite", NEW);
  await append();
  expect(await contents(table)).toEqual([...NEW, "z"]);
});

test("appends that all found no table all count", async () => {
  const table = join(folderWith({}), "t");
  const commits = await Promise.all(NEW.map((name) => staged(table, "append", [name])));
  await Promise.all(commits.map((run) => run()));
  expect([await contents(table), leftovers(table)]).toEqual([NEW, []]);
});

test("a writer that was taken for dead cannot commit when it wakes", async () => {
  const table = oldTable();
  const stalled = await staged(table, "append", NEW);
  const staging = fs.readdirSync(join(table, "..")).find((name) => name !== "t")!;
  const claim = join(table, `${staging.replace("staging", "claim")}-contents`);
  fs.writeFileSync(claim, "");
  fs.utimesSync(claim, 1, 1);
  await commit(table, "append", ["z"]);
  expect(await failure(stalled())).toMatch(/^WRITE_FAILED: Nothing was written/);
  expect([await contents(table), leftovers(table)]).toEqual([[...OLD, "z"], []]);
});

test("partitions that are named one by one are of one version", async () => {
  const table = oldTable();
  const [replace, { list }] = [await staged(table, "replace", NEW), localFileSystem];
  vi.spyOn(localFileSystem, "list").mockImplementationOnce((folder) => list(folder).finally(replace));
  expect(await contents([join(table, "k=1"), join(table, "k=3")])).toEqual(["k=1/new", "k=3/new"]);
});

test("what the first release left of unfinished commits still counts for nothing", async () => {
  const staging = `.lineal-staging-${DEAD}-0123456789abcdef`;
  const folder = folderWith({
    [`${staging}/previous/k=1/old`]: "old",
    [`${staging}/previous/k=1/half`]: "half",
    [`${staging}/previous/_lineal-pending-${DEAD}-fedcba9876543210`]: "k=1/half\0k=2/half",
    [`${staging}/output/new`]: "new",
    [`${staging}/target`]: "t",
  });
  expect(await contents(join(folder, "t"))).toEqual(["old"]);
  await commit(join(folder, "t"), "append", ["z"]);
  expect(entries(folder)).toEqual(["t", "t/_SUCCESS", "t/k=1", "t/k=1/old", "t/z"]);
});

test.each([
  ["replaced", (path: string) => (fs.writeFileSync(`${path}~`, "new"), fs.renameSync(`${path}~`, path))],
  ["rewritten", (path: string) => fs.writeFileSync(path, "new")],
])("a file that is %s with the same size and time has changed", async (_, change) => {
  const path = join(folderWith({ data: "old" }), "data");
  fs.utimesSync(path, 1000, 1000);
  const [[file], { ctimeMs }] = [await listFiles(path), fs.statSync(path)];
  do {
    change(path);
    fs.utimesSync(path, 1000, 1000);
  } while (fs.statSync(path).ctimeMs === ctimeMs);
  expect(await failure(readRange(file!, 0, 3))).toMatch(/^FILE_CHANGED/);
  // Another machine has its own copy, whose inode says nothing.
  expect(String(await readRange({ ...file!, identity: "elsewhere/1/1" }, 0, 3))).toBe("new");
});

test("a large folder is listed in order, between turns of the event loop", async () => {
  const folder = folderWith({ first: "" });
  for (let i = 0; i < 5000; i++) fs.linkSync(join(folder, "first"), join(folder, `f${i}`));
  let [now, turns, isDone] = [performance.now(), 0, false];
  vi.spyOn(performance, "now").mockImplementation(() => (now += 0.1));
  const count = (): unknown => isDone || (turns++, setImmediate(count));
  count();
  const paths = (await listFiles(folder).finally(() => (isDone = true))).map(({ path }) => path);
  expect(paths).toEqual(
    fs
      .readdirSync(folder)
      .sort()
      .map((name) => join(folder, name)),
  );
  expect(turns).toBeGreaterThan(20);
  expect(listLocalFilesSync(folder)).toHaveLength(4096);
});
