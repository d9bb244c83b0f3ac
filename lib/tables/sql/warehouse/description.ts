/** What is known of a table besides its rows. It is a hidden file in the table's folder, committed with the rows. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as t from "io-ts";
import { AnalysisError, SerializationError } from "../../../base/errors/lineal-error.js";
import { createOutputFile, type StagedFile, type Staging } from "../../../base/files/commit.js";
import { fileFailure } from "../../../base/files/failures.js";
import { isLocal } from "../../../base/files/file-system.js";
import { unlessMissing } from "../../../base/files/local/entries.js";
import { statLocal } from "../../../base/files/local/swaps.js";
import { runBlocking } from "../../../base/files/pacing.js";
import type { Schema } from "../../columns/data-type.js";
import { parseType } from "../../columns/ddl.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { field } from "../../columns/types.js";
import type { SourceOptions } from "../../dataframe/source-options.js";
import type { ColumnNote } from "../../planner/syntax/statement.js";

const FILE = "_lineal-table.json";
const VERSION = 1;

const Versioned = t.type({ version: t.number });
const Note = t.intersection([
  t.type({ column: t.string }),
  t.partial({ maxLength: t.number, isChar: t.boolean, comment: t.string }),
]);
const Stored = t.intersection([
  t.type({
    version: t.literal(VERSION),
    format: t.string,
    columns: t.array(t.type({ name: t.string, type: t.string, nullable: t.boolean })),
    partitionBy: t.array(t.string),
    options: t.record(t.string, t.union([t.string, t.number, t.boolean, t.array(t.string)])),
  }),
  t.partial({ location: t.string, comment: t.string, notes: t.array(Note) }),
]);

export interface Description {
  readonly format: string;
  /** The partition columns come last. */
  readonly schema: Schema;
  readonly partitionBy: readonly string[];
  readonly options: SourceOptions;
  /** Where the rows are, if they are not in the table's own folder. Dropping the table leaves them there. */
  readonly location?: string | undefined;
  readonly comment?: string | undefined;
  readonly notes?: readonly ColumnNote[] | undefined;
}

export function descriptionText({
  format,
  schema,
  partitionBy,
  options,
  location,
  comment,
  notes,
}: Description): string {
  const columns = schema.map(({ name, type, nullable }) => ({ name, type: sqlTypeName(type), nullable }));
  return `${JSON.stringify({ version: VERSION, format, columns, partitionBy, options, location, comment, notes })}\n`;
}

export async function stageDescription(staging: Staging, description: Description): Promise<StagedFile> {
  const file = await createOutputFile(staging, FILE);
  try {
    await file.write(descriptionText(description));
    return await file.close();
  } catch (error) {
    await file.discard();
    throw error;
  }
}

/** The text of a folder's description, if it has one. It waits out the moment in which an overwrite swaps the folder. */
export function storedText(folder: string): string | undefined {
  const path = join(folder, FILE);
  const read = (): string | undefined => {
    try {
      return unlessMissing(() => readFileSync(path, "utf8"));
    } catch (error) {
      throw fileFailure("read", path, error);
    }
  };
  for (;;) {
    const text = read();
    if (text !== undefined) return text;
    const found = runBlocking(statLocal(path));
    if (found === undefined || found === "folder") return undefined;
  }
}

/** A write there would bypass that table's columns, and an overwrite would take its description away. */
export function requireNoTableAt(location: string): void {
  if (!isLocal(location) || storedText(location) === undefined) return;
  throw new AnalysisError(
    "INVALID_LOCATION",
    `The location ${location} is the folder of another stored table. Write to that table by its own name.`,
  );
}

export function parseDescription(text: string, folder: string): Description {
  let problem = "is damaged. Restore it, or drop the table";
  try {
    const stored: unknown = JSON.parse(text);
    if (Stored.is(stored)) {
      return {
        ...stored,
        schema: stored.columns.map(({ name, type, nullable }) => field(name, parseType(type), nullable)),
      };
    }
    if (Versioned.is(stored) && stored.version > VERSION) problem = "is from a newer Lineal. Upgrade to read the table";
  } catch {
    // It is damaged.
  }
  throw new SerializationError("UNSUPPORTED_FORMAT", `${join(folder, FILE)} describes a table, but ${problem}.`);
}
