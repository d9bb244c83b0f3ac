import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { typeName } from "#lib/tables/columns/type-names";
import { LinealError, type Session } from "lineal";
import { col } from "lineal/functions";
import { pythonTools } from "../../../cluster/python.mts";

/** The type of an expression and its value cast to a string, which is absent for null. Or else why there is none. */
export interface Answer {
  readonly type?: string;
  readonly text?: string;
  readonly error?: string;
}

export interface Question {
  readonly zone: string;
  readonly expression: string;
}

/** Starts Spark once, for all the questions. */
export async function sparkAnswers(questions: readonly Question[]): Promise<Answer[]> {
  const run = promisify(execFile);
  const home = await run(`${pythonTools()}/python`, ["-c", "import site; print(site.getsitepackages()[0])"]);
  const folder = mkdtempSync(join(tmpdir(), "lineal-judge-"));
  try {
    writeFileSync(join(folder, "asked"), questions.map(({ zone, expression }) => `${zone}\t${expression}\n`).join(""));
    const opened = ["java.nio", "sun.nio.ch", "sun.util.calendar"].map(
      (name) => `--add-opens=java.base/${name}=ALL-UNNAMED`,
    );
    const quickStart = ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"];
    const program = [
      "-cp",
      `${home.stdout.trim()}/pyspark/jars/*`,
      resolve("spec/tables/functions/generated/Judge.java"),
    ];
    await run("java", [...opened, ...quickStart, "-Xmx1g", "-Dfile.encoding=UTF-8", ...program, "asked", "answered"], {
      cwd: folder,
    });
    const lines = readFileSync(join(folder, "answered"), "utf8").trimEnd().split("\n");
    return lines.map((line) => JSON.parse(line) as Answer);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function linealAnswer(session: Session, expression: string): Promise<Answer> {
  try {
    const frame = session.sql(`SELECT ${expression} AS x`);
    const [row] = await frame.select(col("x").cast("string")).collectArrays();
    return { type: typeName(frame.schema[0]!.type), text: (row![0] as string | null) ?? undefined };
  } catch (error) {
    if (error instanceof LinealError && error.name !== "TaskError") return { error: `${error.code}: ${error.message}` };
    return { type: "a crash", text: String(error) };
  }
}

/** Java 17 prints some large numbers with more digits than they need. */
const shortest = ({ type, text }: Answer): string | undefined =>
  text?.replace(/\d\.\d+E\d+/g, (digits) =>
    String(type?.includes("float") ? Math.fround(Number(digits)) : Number(digits)),
  );

/** The ways in which Lineal departs from Spark on purpose, as docs/sql.md lists them. */
const DEPARTURES: readonly ((ours: Answer, theirs: Answer, expression: string) => boolean)[] = [
  // It finds a common type for arrays of unlike decimals or intervals.
  (_, theirs) => /DATATYPE_MISMATCH\.(ARRAY_FUNCTION|BINARY_ARRAY|BINARY_OP)_DIFF_TYPES/.test(theirs.error ?? ""),
  // It fails where Spark gives null unasked.
  ({ error = "" }) => /cannot be cast to INTERVAL\. |(NaN|Infinity) does not fit in (DECIMAL|TIMESTAMP)/.test(error),
  // It fails where Spark wraps a timestamp or an interval around, or gives the largest one.
  ({ error = "" }) => /does not fit in TIMESTAMP|too long for an interval/.test(error),
  ({ text = "null" }, _, expression) =>
    text.includes("null") && /try_cast\(.*(\d{16}|e18|e300).* AS (ARRAY<|MAP<STRING, )?TIMESTAMP\b/.test(expression),
  // It writes a date, a timestamp or an interval that is a key in JSON as text, where Spark writes its inner number.
  (ours, theirs) => /\{"(INTERVAL|[+-]?\d+-\d\d-\d\d)/.test(ours.text ?? "") && /\{"-?\d+":/.test(theirs.text ?? ""),
  // It refuses a cast between nested types if it would refuse the cast of their parts.
  ({ error = "" }) => /^DATATYPE_MISMATCH: (ARRAY|MAP|STRUCT)<.* cannot be cast/.test(error),
  // Beside a null, or inside a try_ function, an operand that fails may or may not be evaluated.
  (ours, theirs, expression) =>
    /NULL|null|try_\w+\(.*\(/.test(expression) &&
    [ours, theirs].every(({ text, error }) => text === undefined && !/MISMATCH|UNSUPPORTED|PARSE_/.test(error ?? "")) &&
    [ours, theirs].some(({ error }) => error !== undefined),
];

export function agree(ours: Answer, theirs: Answer, expression: string): boolean {
  if (ours.error !== undefined && theirs.error !== undefined) return true;
  if (ours.type === theirs.type && shortest(ours) === shortest(theirs)) return true;
  return DEPARTURES.some((isMeant) => isMeant(ours, theirs, expression));
}
