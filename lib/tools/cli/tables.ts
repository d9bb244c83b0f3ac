// What --table names: files, or standard input.
import { createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileFailure } from "../../base/files/failures.js";
import type { Session } from "../../session/session.js";
import type { DataFrame } from "../../tables/dataframe/dataframe.js";
import type { SourceOptions } from "../../tables/dataframe/source-options.js";
import { formatOfPath } from "../../tables/formats/format-of-path.js";
import { PATH_FORMATS } from "../../tables/formats/registry.js";
import { assignments, CommandLineError } from "./command.js";

export interface Source {
  readonly format: string | undefined;
  readonly path: string;
}

export interface TableOption extends Source {
  readonly view: string;
}

export const isStandardInput = ({ path }: Source): boolean => path === "-";

/** Reads `path` or `format:path`. */
export function sourceOf(given: string): Source {
  const [, format, path] = /^([a-z]+):(.+)$/s.exec(given) ?? [];
  return format && path && PATH_FORMATS.includes(format) ? { format, path } : { format: undefined, path: given };
}

/** Reads each `name=path` or `name=format:path`. */
export function tableOptions(given: readonly string[] | undefined): TableOption[] {
  const tables = assignments("table", given).map(([view, source]) => ({ view, ...sourceOf(source) }));
  if (tables.filter(isStandardInput).length > 1)
    throw new CommandLineError("Only one table can come from standard input.");
  return tables;
}

export async function createView(session: Session, table: TableOption): Promise<void> {
  (await openFiles(session, table)).createTempView(table.view);
}

export async function openFiles(session: Session, table: Source, options: SourceOptions = {}): Promise<DataFrame> {
  const path = isStandardInput(table) ? await savedInput() : table.path;
  const format = table.format ?? (await formatOfPath(path));
  if (format === undefined) {
    throw new CommandLineError(`The name ${path} does not tell its format. Put that first, as in csv:${path}.`);
  }
  return session.read.format(format).options(options).load(path);
}

/** A table is read more than once, and by several tasks, so the input goes to a file first. */
async function savedInput(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "lineal-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const path = join(folder, "standard-input");
  await pipeline(process.stdin, createWriteStream(path)).catch((cause: unknown) => {
    throw fileFailure("write", path, cause);
  });
  return path;
}
