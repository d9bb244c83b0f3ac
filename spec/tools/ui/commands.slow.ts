import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { ownFolder } from "../../support/backends";

const LOG = '{"format":"lineal-events","version":1}\n';

it.each([
  [["history"], 2, "Name one event log"],
  [["history", "."], 1, "There is no event log"],
  [["history", "none"], 1, "Cannot read none"],
  [["history", "log", "--export", "./log"], 2, "would overwrite the event log"],
  [["history", "log", "--export", "no/folder.html"], 1, "Cannot write no/folder.html"],
  [["demo", "--port", "http"], 2, "--port takes a number"],
])("lineal %j exits with %i and says why", async (args, code, reason) => {
  const cwd = ownFolder();
  writeFileSync(join(cwd, "log"), LOG);
  const run = promisify(execFile)(process.execPath, [join(__dirname, "../../../dist/tools/cli/main.js"), ...args], {
    cwd,
  });
  await expect(run).rejects.toMatchObject({ code, stdout: "", stderr: expect.stringContaining(reason) });
  expect(readFileSync(join(cwd, "log"), "utf8")).toBe(LOG);
});
