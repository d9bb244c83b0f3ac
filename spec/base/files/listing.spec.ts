import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { listFiles, listLocalFilesSync } from "#lib/base/files/listing";
import { failure, folderWith } from "../../tables/formats/saved-files.js";

const NAMES = [
  "a.csv",
  "b.txt",
  "[1].csv",
  "x/c.csv",
  "x/y/d.csv",
  "z (1)/e.csv",
  "_id=1/f.csv",
  "_tmp/g.csv",
  ".h.csv",
];
const tree = () => folderWith(Object.fromEntries(NAMES.map((name) => [name, ""])));

test.each([
  ["", ["[1].csv", "_id=1/f.csv", "a.csv", "b.txt", "x/c.csv", "x/y/d.csv", "z (1)/e.csv"]],
  ["*.csv", ["[1].csv", "a.csv"]],
  ["?.{csv,txt}", ["a.csv", "b.txt"]],
  ["[ab].*", ["a.csv", "b.txt"]],
  ["[1].csv", ["[1].csv"]],
  ["x/**/*.csv", ["x/c.csv", "x/y/d.csv"]],
  ["x*", ["x/c.csv", "x/y/d.csv"]],
  ["z (*)/*", ["z (1)/e.csv"]],
  ["{x/y,a.csv}", ["x/y/d.csv", "a.csv"]],
  [".h.csv", [".h.csv"]],
])("%j", async (pattern, names) => {
  const folder = tree();
  const files = await listFiles(join(folder, pattern));
  expect(files.map(({ path }) => relative(folder, path))).toEqual(names);
  expect(listLocalFilesSync(join(folder, pattern))).toEqual(files);
});

test("a link that leads back up is not followed for ever", async () => {
  const folder = folderWith({ "x/a.csv": "" });
  symlinkSync(folder, join(folder, "x/up"));
  expect(await listFiles(folder)).toHaveLength(1);
});

test.each([
  [[], /^INVALID_PATH/],
  ["", /^INVALID_PATH/],
  ["hdfs://data/a.csv", /^UNSUPPORTED_SCHEME/],
  ["/dev/null", /^NOT_A_FILE/],
])("%j is refused", async (paths, message) => {
  expect(await failure(listFiles(paths))).toMatch(message);
});
