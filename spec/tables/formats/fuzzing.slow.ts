/**
 * Feeds seeded mutations of good inputs to the parsers that Lineal has written itself. Each must give rows or a
 * `LinealError`, within a cap on time and memory. For a longer hunt, set `LINEAL_RUNS` and `LINEAL_SEED`.
 */
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { ownFolder, upTo } from "../../support/backends.js";
import { goldenFiles } from "../sql/golden/files.js";
import { duckdb } from "./duckdb-values.js";

const RUNS = Number(process.env["LINEAL_RUNS"] ?? 600);
const SEED = Number(process.env["LINEAL_SEED"] ?? 81);
const MAX_CPU_SECONDS = 5;
const MAX_MEGABYTES = 700;
/** Only an endless loop gets this far. The cap on time counts CPU, so that a busy machine does not matter. */
const HANG_MILLISECONDS = 120_000;

vi.setConfig({ testTimeout: HANG_MILLISECONDS + RUNS * 2000 });

interface Trial {
  readonly format: string;
  /** The bytes, as Latin-1. */
  readonly input: string;
  readonly options: Record<string, string>;
}

interface Outcome {
  /** "rows", "refused", or the stack of any other error. */
  readonly result: string;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** The program of the child process. It travels as source text, so it uses nothing from around it. */
function serve(lineal: typeof import("lineal"), fs: typeof import("node:fs"), path: string, setUp: string[]): void {
  const session = lineal.Session.builder().master("inline").create();
  for (const statement of setUp) session.sql(statement);
  const run = async ({ format, input, options }: Trial): Promise<unknown> => {
    const bytes = Buffer.from(input, "latin1");
    if (format === "sql") return session.sql(bytes.toString()).explainString(true);
    fs.writeFileSync(path, bytes);
    return (await session.read.format(format).options(options).load(path)).limit(20_000).collectArrays();
  };
  process.on("disconnect", () => void session.stop());
  process.on("message", async (trial: Trial) => {
    const before = process.cpuUsage();
    const result = await run(trial).then(
      () => "rows",
      (error) => (error instanceof lineal.LinealError && error.name !== "TaskError" ? "refused" : String(error.stack)),
    );
    const { user, system } = process.cpuUsage(before);
    process.send!({ result, cpuSeconds: (user + system) / 1e6, megabytes: process.resourceUsage().maxRSS / 1024 });
  });
}

function childReader(setUp: string[]): (trial: Trial) => Promise<Outcome> {
  const [lineal, ...given] = [createRequire(import.meta.url).resolve("lineal"), join(ownFolder(), "input"), setUp].map(
    (value) => JSON.stringify(value),
  );
  const program = `(${serve})(require(${lineal}), require("node:fs"), ${given.join()})`;
  const child = spawn(process.execPath, ["--max-old-space-size=400", "--no-warnings", "-e", program], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  onTestFinished(() => void (child.connected && child.disconnect()));
  return (trial) =>
    new Promise((resolve) => {
      const timer = setTimeout(() => child.kill("SIGKILL"), HANG_MILLISECONDS);
      const settle = (outcome: Outcome): void => {
        clearTimeout(timer);
        child.removeAllListeners();
        resolve(outcome);
      };
      child.on("message", settle);
      child.on("exit", (code, signal) => settle({ result: `ended by ${signal ?? code}`, cpuSeconds: 0, megabytes: 0 }));
      child.send(trial);
    });
}

/** A few edits of a good input. In a file whose parts point at each other, they keep its length. */
function mutantsOf(inputs: string[], pieces: string[], keepLength: boolean): fc.Arbitrary<string> {
  const edit = fc.record({
    place: fc.nat(),
    piece: fc.oneof(
      fc.constantFrom(...pieces),
      fc.nat(255).map((byte) => String.fromCharCode(byte)),
    ),
    kind: keepLength ? fc.constant("overwrite") : fc.constantFrom("overwrite", "insert", "cut", "copy", "flood"),
    span: fc.integer({ min: 1, max: 12 }),
  });
  return fc.tuple(fc.constantFrom(...inputs), fc.array(edit, { minLength: 1, maxLength: 3 })).map(([input, edits]) =>
    edits.reduce((text, { place, piece, kind, span }) => {
      const at = place % (text.length + 1);
      const [before, after] = [text.slice(0, at), text.slice(at)];
      if (kind === "overwrite") return before + piece + after.slice(piece.length);
      if (kind === "insert") return before + piece + after;
      if (kind === "cut") return span === 12 ? before : before + after.slice(span);
      // Long runs find the code that is quadratic or recursive.
      const run = kind === "copy" ? after.slice(0, span) : piece;
      return before + run.repeat(span === 12 ? 30_000 : span) + after;
    }, input),
  );
}

async function fuzz(format: string, mutants: fc.Arbitrary<string>, choices: Trial["options"][], setUp: string[] = []) {
  const read = childReader(setUp);
  const trials = fc.noBias(fc.record({ input: mutants, options: fc.constantFrom(...choices) }));
  const results = new Set<string>();
  for (const { input, options } of fc.sample(trials, { seed: SEED, numRuns: RUNS })) {
    const { result, cpuSeconds, megabytes } = await read({ format, input, options });
    const shown = JSON.stringify([options, input.replace(/([^]{1,12}?)\1{100,}/g, "«$1…»").slice(0, 600)]);
    expect(result, shown).toMatch(/^(rows|refused)$/);
    expect(cpuSeconds, shown).toBeLessThan(MAX_CPU_SECONDS);
    expect(megabytes, shown).toBeLessThan(MAX_MEGABYTES);
    results.add(result);
  }
  expect(results).toEqual(new Set(["rows", "refused"]));
}

const MODES = [{}, { mode: "PERMISSIVE" }, { mode: "DROPMALFORMED" }];
const TEXT_PIECES = ['"', "\\", "\n", "\r", " ", ",", "0", "9", ".", "-", "e", "\0", "\xef\xbb\xbf", "\xc3", "1e999"];

test("CSV", () => {
  const inputs = [
    'id,name,amount,day\n1,"Müller, Anna",1234.5,2024-01-31\n2,"two\nlines ""x""",-2e3,2024-02-03 10:00:00 CET\n',
    "Bank;Example\nAccount;0000\n\nDate;Text;Amount\r\n14.03.2024;Rent;-1.500,00\r\nSumme;;(1.500,00)\r\n",
    'id\ttitle\tn\t\n1\t"Best of\t#REF!\t\n2\ta\\\tb\t192.168.100.200\t\n3\t12"\tJan 31, 2024 1:05 PM\t\n',
    'sep=|\n"height"|"group"\n"1"|1.5|"say \\"hi\\""\n"2"|NA|true\n',
  ];
  const choices = [...MODES, { skipRows: "1", mode: "PERMISSIVE" }, { escape: "\\", header: "false" }, { quote: "" }];
  return fuzz("csv", mutantsOf(inputs, [...TEXT_PIECES, ";", "\t", "|", '\\"', "(1,", "[", ",123"], false), choices);
});

test("JSON", () => {
  const inputs = [
    '{"id":1,"at":{"city":"K\\u00f6ln","when":"2024-01-31T10:00:00Z"},"tags":["a",null]}\n{"id":92233720368547758070.5}\n',
    '// people\n[\n {\'id\': NaN, "m": {"1": [[1.0, 2e5]], "__proto__": true}}, /* more */\n {"id": -0},\n]',
    '{\n "a": {\n  "b": [{"c": "x"}]\n }\n}\n{"a": null}',
  ];
  const pieces = [...TEXT_PIECES, "{", "}", "[", "]", '{"a":', ":", "'", "/*", "//", "\\u", "null"];
  return fuzz("json", mutantsOf(inputs, pieces, false), [...MODES, { inferTimestamp: "true", prefersDecimal: "true" }]);
});

test("Parquet pages", async () => {
  const path = join(ownFolder(), "good.parquet");
  const columns = [
    "i::int AS a, i * 922337203685 AS b, i % 3 = 0 AS c",
    "CASE WHEN i % 5 > 0 THEN 'state ' || i % 4 END AS a, 'é' || i AS b",
    "i / 7 AS a, (i * 1e20)::decimal(38, 4) AS b, make_timestamp(i % 3) AS c",
    "CASE WHEN i % 7 > 0 THEN [{'a': range(i % 3)}, NULL] END AS a, map([i], ['x']) AS b",
  ];
  const inputs: string[] = [];
  for (const select of columns) {
    for (const options of ["uncompressed, PARQUET_VERSION V1", "uncompressed, PARQUET_VERSION V2", "snappy"]) {
      await duckdb.run(`COPY (SELECT ${select} FROM range(40) t(i)) TO '${path}' (COMPRESSION ${options})`);
      inputs.push(readFileSync(path, "latin1"));
    }
  }
  const lengths = upTo(4).flatMap((count) => ["\xff".repeat(count) + "\x7f", `\xfe${"\xff".repeat(count)}\x07`]);
  await fuzz("parquet", mutantsOf(inputs, ["\0", "\x01", "\x80", "\0\0\0\0", ...lengths], true), [{}]);
});

test("SQL", () => {
  const files = goldenFiles(join(import.meta.dirname, "../sql/recorded"));
  const statements = [...new Set(files.flatMap(({ cases }) => cases.map(({ sql }) => sql)))];
  const isSetUp = (sql: string): boolean => sql.startsWith("CREATE");
  const inputs = statements.filter((sql) => !isSetUp(sql)).map((sql) => Buffer.from(sql).toString("latin1"));
  const pieces = [...TEXT_PIECES, "'", "`", "(", ")", "/*", "NOT ", "- ", " + 1", "[0]", ".a", "::int", " OR true"];
  return fuzz("sql", mutantsOf(inputs, pieces, false), [{}], statements.filter(isSetUp));
});
