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
    const opened = ["java.nio", "sun.nio.ch", "sun.util.calendar"].map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`);
    const quickStart = ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"];
    const program = ["-cp", `${home.stdout.trim()}/pyspark/jars/*`, resolve("spec/tables/functions/generated/Judge.java")];
    await run("java", [...opened, ...quickStart, "-Xmx1g", "-Dfile.encoding=UTF-8", ...program, "asked", "answered"], { cwd: folder });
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

export function agree(ours: Answer, theirs: Answer): boolean {
  if (ours.error !== undefined || theirs.error !== undefined)
    return ours.error !== undefined && theirs.error !== undefined;
  return ours.type === theirs.type && ours.text === theirs.text;
}
