import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { pythonTools } from "../../cluster/python.mts";

const MAIN = resolve("dist/tools/cli/main.js");
const prefix = mkdtempSync(join(tmpdir(), "lineal kernel "));
const env = { ...process.env, JUPYTER_PATH: join(prefix, "share/jupyter"), JUPYTER_RUNTIME_DIR: prefix };
const run = (program: string, ...args: string[]) =>
  spawnSync(join(pythonTools(), program), args, { env, cwd: prefix, encoding: "utf8", timeout: 240_000 });

beforeAll(
  () => void execFileSync(process.execPath, [MAIN, "kernel", "install", "--prefix", prefix, "--master", "local[2]"]),
);
afterAll(() => rmSync(prefix, { recursive: true }));

it("passes jupyter_kernel_test, and shows tables, lineages and progress", () => {
  expect(run("python", resolve("spec/tools/kernel/kernel_checks.py")).stderr).toMatch(
    /^\.+\n-+\nRan 18 tests.*\n\nOK\n$/m,
  );
});

it("runs the example notebook with nbclient", () => {
  const executed = join(prefix, "executed.ipynb");
  writeFileSync(executed, readFileSync("docs/examples/vaccinations.ipynb"));
  expect(run("jupyter-execute", "--inplace", executed)).toMatchObject({ status: 0 });
  const outputs = JSON.stringify(
    JSON.parse(readFileSync(executed, "utf8")).cells.map(({ outputs }: { outputs: unknown }) => outputs),
  );
  expect(outputs).toMatch(/<table.*Recip_State.*10 states.*0 more bytes.*<table.*<svg/);
});

it("refuses a connection that has no key", () => {
  const ports = { shell_port: 1, control_port: 2, iopub_port: 3, stdin_port: 4, hb_port: 5 };
  const file = join(prefix, "open.json");
  writeFileSync(
    file,
    JSON.stringify({ ...ports, transport: "ipc", ip: join(prefix, "k"), key: "", signature_scheme: "hmac-sha256" }),
  );
  const { status, stderr } = spawnSync(process.execPath, [MAIN, "kernel", "run", file], { encoding: "utf8" });
  expect([status, stderr]).toEqual([1, expect.stringContaining("it has no key")]);
});
