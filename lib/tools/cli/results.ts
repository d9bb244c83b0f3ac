// Where the result of `lineal sql` goes: to standard output, to one file or to a folder.
import { existsSync, rmSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename } from "node:fs/promises";
import path from "node:path";
import { IOError } from "../../base/errors/lineal-error.js";
import type { DataFrame } from "../../tables/dataframe/dataframe.js";
import { isExplanation } from "../shell/sql-script.js";
import { CommandLineError, oneOf } from "./command.js";
import { print, printData } from "./printing.js";

export interface Destination {
  /** Whether it wants the result of every statement, and not just of the last. */
  readonly takesEvery: boolean;
  deliver(result: DataFrame): Promise<void>;
}

type Given = Partial<Record<"format" | "rows" | "output" | "mode", string | undefined>>;

const MODES = ["error", "overwrite", "append", "ignore"] as const;

export function destinationOf({ format, rows = "1000", output, mode }: Given): Destination {
  if (output !== undefined) return savedAt(output, format, oneOf("mode", mode ?? "error", MODES));
  if (mode !== undefined) throw new CommandLineError("--mode goes with --output.");
  if (!/^\d{1,9}$/.test(rows)) throw new CommandLineError(`--rows takes a whole number, not "${rows}".`);
  const chosen = oneOf("format", format ?? "table", ["table", "csv", "json", "jsonl"]);
  if (chosen !== "table") return { takesEvery: false, deliver: (result) => printData(result, chosen) };
  return {
    takesEvery: true,
    async deliver(result) {
      const isPlan = isExplanation(result);
      const lines = isPlan ? (await result.collectArrays()).join("\n") : await result.showString(Number(rows), false);
      await print(`${lines.trimEnd()}\n`);
    },
  };
}

function savedAt(output: string, given: string | undefined, mode: (typeof MODES)[number]): Destination {
  const extension = /\.(csv|jsonl?|parquet|arrow|avro)$/i.exec(output)?.[1];
  const named = oneOf("format", given ?? extension ?? "parquet", ["csv", "json", "jsonl", "parquet", "arrow", "avro"]);
  const format = named === "jsonl" ? "json" : named;
  if (extension === undefined || output.includes("://")) {
    return { takesEvery: false, deliver: (result) => result.write.format(format).mode(mode).save(output) };
  }
  if (mode === "append") throw new CommandLineError("--mode append needs a folder as its output, not one file.");
  return { takesEvery: false, deliver: (result) => saveFile(result, output, format, mode) };
}

/** Writes a folder of one part beside the target, and renames that part, so the file appears whole or not at all. */
async function saveFile(result: DataFrame, file: string, format: string, mode: string): Promise<void> {
  if (mode !== "overwrite" && existsSync(file)) {
    if (mode === "ignore") return;
    throw new IOError("PATH_ALREADY_EXISTS", `${file} exists already. To replace it, add --mode overwrite.`);
  }
  await mkdir(path.dirname(file), { recursive: true });
  const staging = await mkdtemp(path.join(path.dirname(file), ".lineal-"));
  process.once("exit", () => rmSync(staging, { recursive: true, force: true }));
  const folder = path.join(staging, "result");
  await result.coalesce(1).write.format(format).save(folder);
  const part = (await readdir(folder)).find((name) => name.startsWith("part-"));
  await rename(path.join(folder, part!), file); // Even a result of no rows has one part.
}
