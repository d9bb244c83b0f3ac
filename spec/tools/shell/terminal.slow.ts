import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { afterAll, expect, it, onTestFinished, vi } from "vitest";

const MAIN = join(import.meta.dirname, "../../../dist/tools/cli/main.js");
const home = mkdtempSync(join(tmpdir(), "lineal-terminal-"));
afterAll(() => rmSync(home, { recursive: true }));
const [CTRL_C, CTRL_D, UP] = ["\x03", "\x04", "\x1b[A"];

/** The command on a real terminal, 60 characters wide. */
async function terminal(...args: string[]) {
  const onTerminal = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
  const command = ["sh", "-c", 'stty cols 60 rows 24; exec "$@"', "sh", process.execPath, MAIN, ...args];
  const env = { ...process.env, HOME: home, TERM: "xterm", NO_COLOR: "1" };
  const child = spawn("python3", ["-c", onTerminal, ...command], { cwd: home, env });
  onTestFinished(() => void child.kill("SIGKILL"));
  const closed = once(child, "close");
  let screen = "";
  child.stdout.on("data", (data) => (screen += stripVTControlCharacters(String(data)).replaceAll("\r", "")));
  const sees = (pattern: RegExp) => vi.waitFor(() => (expect(screen).toMatch(pattern), screen), { timeout: 30_000 });
  await sees(/> $/);
  return {
    /** Sends keys all at once, as a paste does, and waits for what should follow. */
    type: (keys: string, pattern: RegExp) => ((screen = ""), child.stdin.write(keys), sees(pattern)),
    leave: async (keys: string) => (child.stdin.write(keys), (await closed)[0]),
  };
}

it("takes pasted chains and TypeScript, completes names, and remembers lines", async () => {
  const shell = await terminal("shell", "--master", "local[1]");
  const chain =
    "const doubled: RDD<number> = session\n  .range(3)\n  // twice\n  .map((n: number) => n * 2)\n  .cache()";
  await shell.type(chain, /cache\(\)/); // The last line of a paste waits for Enter.
  await shell.type("\n", /lineal> $/);
  await shell.type("doubled\n", /map[^]*range[^]*lineal> $/);
  await shell.type(".collect()\n", /\[ 0, 2, 4 \]\nlineal> $/);
  for (const line of ["const total: number = await session", ".range(4)", "  .map((n) => n * 3)", ".sum();"])
    await shell.type(`${line}\n`, /\nlineal> $/);
  await shell.type("total + 1\n", /19\nlineal> $/);
  await shell.type("interface Box {\n", /\.\.\.> $/);
  await shell.type("n: number }\nconst frame = session.sql('SELECT 1 AS fare')\n", /lineal> $/);
  await shell.type('frame.select("fa\t', /"fare/);
  await shell.type(`${CTRL_C}`, /lineal> $/);
  await shell.type("await doubled.toDebugS\t", /toDebugString/);
  await shell.type(`${CTRL_C}6 * 7\n`, /42\nlineal> $/);
  expect(await shell.leave(CTRL_D)).toBe(0);

  const again = await terminal("shell", "--master", "inline");
  await again.type(`${UP}\n`, /42\nlineal> $/);
  expect(await again.leave(".exit\n")).toBe(0);
});

it("stops a job, a wait and an endless loop on Ctrl-C, and keeps its variables", async () => {
  const shell = await terminal("shell", "--master", "local[1]");
  await shell.type("const kept = 5; setInterval(() => {}, 1000); 'set'\n", /'set'\nlineal> $/);
  const stops = async (code: string, error: RegExp) => {
    await shell.type(`console.log("be" + "gun"); ${code}\n`, /begun/);
    await shell.type(CTRL_C, error);
  };
  await shell.type("await session.range(1).map(() => { console.log('be' + 'gun'); for (;;); }).count()\n", /begun/);
  await shell.type(CTRL_C, /JOB_CANCELLED[^]*lineal> $/);
  await stops("await new Promise(() => {})", /INTERRUPTED[^]*lineal> $/);
  await stops("for (;;);", /INTERRUPTED[^]*lineal> $/);
  await stops("await session.range(1).count(); for (;;);", /(INTERRUPTED|JOB_CANCELLED)[^]*lineal> $/);
  await stops("await null; for (;;);", /INTERRUPTED[^]*lineal> $/);
  await shell.type("await session.range(2).map((n) => n + kept).collect()\n", /\[ 5, 6 \]\nlineal> $/);
  expect(await shell.leave(".exit\n")).toBe(0);
});

it("has a prompt for SQL, which goes on after an error and fits a table to the terminal", async () => {
  const names = Array.from({ length: 8 }, (_, i) => `a_long_column_name_${i}`);
  writeFileSync(join(home, "wide.csv"), `${names.join()}\n${names.map((_, i) => i).join()}\n`);
  const sql = await terminal("sql", "--master", "inline", "-t", "wide=wide.csv");
  await sql.type("SELECT nothing;\n", /UNRESOLVED_COLUMN[^]*sql> $/);
  await sql.type("SELECT ';' AS mark\n", /\.\.\.> $/);
  await sql.type(", 2 AS n; -- done\n", /\|; +\|2 +\|[^]*sql> $/);
  const screen = await sql.type("SELECT * FROM wide;\n", /4 more columns do not fit[^]*sql> $/);
  expect(Math.max(...screen.split("\n").map((line) => line.length))).toBeLessThanOrEqual(60);
  await sql.type("SELECT a_lo\t", /a_long_column_name_/);
  await sql.type(`${CTRL_C}SELECT 1 AS\nexit;\n`, /\|exit\|[^]*sql> $/);
  expect(await sql.leave("quit;\n")).toBe(0);
});
