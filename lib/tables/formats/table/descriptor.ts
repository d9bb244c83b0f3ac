/** The names of folders cannot tell `1` from `"1"`, so a partitioned table keeps the types in a hidden file at its top. */
import { createHash } from "node:crypto";
import * as t from "io-ts";
import { SerializationError } from "../../../base/errors/lineal-error.js";
import { readRange } from "../../../base/files/bytes.js";
import { createOutputFile } from "../../../base/files/commit.js";
import { DESCRIPTOR, type FileInfo, type StagedFile, type Staging } from "../../../base/files/contract.js";
import type { Schema } from "../../columns/data-type.js";
import { parseType } from "../../columns/ddl.js";
import { type TimeZone, timeZoneNamed } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import { field } from "../../columns/types.js";

const VERSION = 1;

const Versioned = t.type({ version: t.number });
const Stored = t.intersection([
  t.type({ version: t.literal(VERSION), columns: t.array(t.type({ name: t.string, type: t.string })) }),
  t.partial({ timeZone: t.string }),
]);

export interface Descriptor {
  readonly path: string;
  readonly columns: Schema;
  /** That of the times in the folders' names, if a column has any. */
  readonly zone: TimeZone | undefined;
}

export const hasInstants = (columns: Schema): boolean => columns.some(({ type }) => type.kind === "timestamp");

export async function stageDescriptor(staging: Staging, columns: Schema, timeZone: string): Promise<StagedFile> {
  const text = JSON.stringify({
    version: VERSION,
    columns: columns.map(({ name, type }) => ({ name, type: typeName(type) })),
    ...(hasInstants(columns) && { timeZone }),
  });
  const digest = createHash("sha256").update(text).digest("hex").slice(0, 16);
  const file = await createOutputFile(staging, `${DESCRIPTOR}${digest}-${staging.id}`);
  try {
    await file.write(`${text}\n`);
    return await file.close();
  } catch (error) {
    await file.discard();
    throw error;
  }
}

/** Whether two descriptors say the same, which their names show. */
export const saySame = (a: string, b: string): boolean => a.split("-")[1] === b.split("-")[1];

export async function readDescriptor(file: FileInfo): Promise<Descriptor> {
  const { path } = file;
  const text = String(await readRange(file, 0, file.size));
  let problem = "is damaged. Restore it, or remove it to have the types inferred";
  try {
    const stored: unknown = JSON.parse(text);
    if (Stored.is(stored)) {
      const columns = stored.columns.map(({ name, type }) => field(name, parseType(type)));
      return { path, columns, zone: stored.timeZone === undefined ? undefined : timeZoneNamed(stored.timeZone) };
    }
    if (Versioned.is(stored) && stored.version > VERSION) problem = "is from a newer Lineal. Upgrade to read the table";
  } catch {
    // It is damaged.
  }
  throw new SerializationError("UNSUPPORTED_FORMAT", `${path} holds the types of partition columns, but ${problem}.`);
}
