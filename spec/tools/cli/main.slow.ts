import { spawn } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, describe, expect, it } from "vitest";

const root = path.join(import.meta.dirname, "../../..");
const manifest = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
const folder = mkdtempSync(path.join(tmpdir(), "lineal-cli-"));
const at = (name: string) => path.join(folder, name);
writeFileSync(at("trips.csv"), 'zone,fare\nSoho,10\n"Bow, E",5\nSoho,\n');
afterAll(() => rmSync(folder, { recursive: true }));

function lineal(args: string[], { input = "", hangUp = false } = {}) {
  const child = spawn(process.execPath, [path.join(root, manifest.bin.lineal), ...args], {
    cwd: folder,
    timeout: 60_000,
  });
  const result = { out: "", err: "" };
  child.stdout.on("data", (data) => (hangUp ? child.stdout.destroy() : (result.out += data)));
  child.stderr.on("data", (data) => (result.err += data));
  child.stdin.end(input);
  return new Promise<typeof result & { code: number | null }>((resolve) =>
    child.on("close", (code) => resolve({ ...result, code })),
  );
}

const sql = (...args: string[]) => lineal(["sql", "--master", "inline", ...args]);
const ok = (out: unknown) => ({ code: 0, err: "", out });
const TOTALS = [
  "SELECT zone, sum(fare) AS total FROM trips GROUP BY ALL ORDER BY 2 DESC",
  "--table",
  "trips=trips.csv",
];

describe("lineal lesson", () => {
  it("lists the lessons, runs one, and prints one", async () => {
    expect(await lineal(["lesson"])).toEqual(ok(expect.stringMatching(/ 9 {2}flatMap\n 10 {2}Closures\n/)));
    expect(await lineal(["lesson", "1", "exercise"])).toEqual(ok(expect.stringMatching(/^defined\nsquaring/)));
    expect(await lineal(["lesson", "1", "--print"])).toEqual(ok(expect.stringMatching(/^import \{ Session/)));
  });

  it.each([
    [["99"], 'There is no lesson "99"'],
    [["1", "answer"], 'not "answer"'],
  ])("refuses %j", async (args, message) => {
    expect(await lineal(["lesson", ...args])).toEqual({ code: 2, out: "", err: expect.stringContaining(message) });
  });
});

it("lineal playground --export replaces an earlier export, and no other page", async () => {
  const exporting = (to: string) => lineal(["playground", "--export", to]);
  for (let round = 0; round < 2; round++)
    expect(await exporting("a/site")).toEqual(ok(expect.stringContaining("index.html")));
  writeFileSync(at("a/site/index.html"), "My course");
  expect(await exporting("a/site")).toEqual({ code: 1, out: "", err: expect.stringContaining("[PATH_EXISTS]") });
  expect(readFileSync(at("a/site/index.html"), "utf8")).toBe("My course");
  expect(await exporting("trips.csv")).toEqual({ code: 1, out: "", err: expect.stringContaining("[WRITE_FAILED]") });
});

describe("lineal sql", () => {
  it("prints a table", async () => {
    const table = "+------+-----+\n|zone  |total|\n+------+-----+\n|Soho  |10   |\n|Bow, E|5    |\n+------+-----+\n";
    expect(await lineal(["sql", ...TOTALS])).toEqual(ok(table));
  });

  it.each([
    ["-", "n,s\n1,a\n2,b\n"],
    ["-", '{"n": 1}\n{"n": 2}\n'],
    ["csv:-", "n\n1\n2\n"],
  ])("reads a table from standard input, as t=%s (%#)", async (source, input) => {
    const args = [
      "sql",
      "SELECT sum(a.n) AS n FROM t a JOIN t b USING (n)",
      "--table",
      `t=${source}`,
      "--format",
      "csv",
    ];
    expect(await lineal(args, { input })).toEqual(ok("n\n3\n"));
  });

  it.each([
    [["sql", "--table", "t=-"]],
    [["sql", "SELECT 1", "--table", "t=-", "--table", "u=-"]],
    [["shell", "--table", "t=-"]],
  ])("gives standard input to only one reader: %j", async (args) => {
    expect(await lineal(args)).toEqual({ code: 2, out: "", err: expect.stringMatching(/standard input/i) });
  });

  it("saves Arrow, and reads a file by its name alone", async () => {
    expect(await sql("SELECT max(fare) AS most FROM 'trips.csv'", "--output", "most.arrow")).toEqual(ok(""));
    expect(await sql("SELECT * FROM 'most.arrow'", "--format", "csv")).toEqual(ok("most\n10\n"));
  });

  it("takes SQL that begins with a comment", async () => {
    expect(await sql("-- one\nSELECT 1 AS n", "--format", "csv")).toEqual(ok("n\n1\n"));
  });

  it("prints CSV and JSON", async () => {
    expect(await sql(...TOTALS, "--format", "csv")).toEqual(ok('zone,total\nSoho,10\n"Bow, E",5\n'));
    expect(JSON.parse((await sql("SELECT * FROM csv.`trips.csv`", "--format", "json")).out)[2]).toEqual({
      zone: "Soho",
      fare: null,
    });
    expect(await sql("SELECT :a AS a, 1 AS a", "-p", "a=x'=", "--format=jsonl")).toEqual(ok(`{"a":"x'=","a_1":1}\n`));
  });

  it("saves one file or a folder, and replaces nothing unasked", async () => {
    expect(await sql(...TOTALS, "-o", "out/totals.csv")).toEqual(ok(""));
    expect(await sql("SELECT 1", "-o", "out/totals.csv")).toMatchObject({
      code: 1,
      err: expect.stringMatching(/--mode overwrite/),
    });
    expect(readFileSync(at("out/totals.csv"), "utf8")).toBe('zone,total\nSoho,10\n"Bow, E",5\n');
    expect(await sql(...TOTALS, "-o", "out/parts")).toEqual(ok(""));
    expect(readdirSync(at("out")).sort()).toEqual(["parts", "totals.csv"]);
    expect(await sql("SELECT count(*) AS n FROM p", "-t", "p=out/parts", "--format", "csv")).toEqual(ok("n\n2\n"));
  });

  it("runs a script, and points into it", async () => {
    writeFileSync(
      at("script.sql"),
      "CREATE TEMP VIEW v AS SELECT ';' AS mark;\n-- next\nSELECT mark FROM v; SELECT marc FROM v;\n",
    );
    const { code, out, err } = await sql("-f", "script.sql");
    expect([code, out]).toEqual([1, expect.stringContaining("|;   |")]);
    expect(err).toMatch(/^lineal: \[UNRESOLVED_COLUMN.*mark.*line 3, column 28/s);
    expect(err).not.toMatch(/\n\s+at /);
  });

  it("ends quietly when its reader does", async () => {
    expect(await lineal(["sql", "SELECT * FROM range(3000000)", "--format", "csv"], { hangUp: true })).toEqual(ok(""));
  });

  it.each([
    [["sqll"], /Did you mean "sql"/],
    [["sql"], /no SQL to run/],
    [["sql", "SELECT 1", "--formt", "csv"], /Did you mean "--format"/],
    [["sql", "SELECT 1", "--conf", "sql.shufle.partitions=1"], /sql.shuffle.partitions/],
    [["sql", "SELECT 1", "--table", "trips.csv"], /name=value/],
  ])("exits with 2 for %j", async (args, message) => {
    expect(await lineal(args)).toEqual({ code: 2, out: "", err: expect.stringMatching(message) });
  });
});

it("has help and a version", async () => {
  expect(await lineal(["--version"])).toEqual(ok(`${manifest.version}\n`));
  expect(await lineal(["shell", "--help"])).toEqual(ok(expect.stringMatching(/--master.*--conf/s)));
});

it("has a shell whose variables travel to executors, and which goes on after an error", async () => {
  const input = `const factor = await Promise.resolve(3)
    function scale(n) {
      return n * factor
    }
    await session.range(0, 3).map((n) => scale(n)).collect()
    session.table("trips").select("fair")
    const factor = 4
    session.table("trips").agg(sum("fare").times(factor).as("total")).first()`;
  expect(await lineal(["shell", "--master", "local[1]", "-t", "trips=trips.csv"], { input })).toEqual({
    code: 1,
    out: "[ 0, 3, 6 ]\n{ total: 60 }\n",
    err: expect.stringMatching(/^\[UNRESOLVED_COLUMN[^\n]*fare[^\n]*\n$/),
  });
});

it("has a shell that packages do not take for a browser", async () => {
  const input = "[typeof window, typeof F.window]";
  expect(await lineal(["shell", "--master", "inline"], { input })).toEqual(ok("[ 'undefined', 'function' ]\n"));
});
