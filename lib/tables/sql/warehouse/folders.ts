/** Which folder of the warehouse a table has. */
import { randomBytes } from "node:crypto";
import { readdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { AnalysisError, UsageError } from "../../../base/errors/lineal-error.js";
import { fileFailure } from "../../../base/files/failures.js";
import { fileSystemFor, isLocal } from "../../../base/files/file-system.js";
import { visibleEntriesOf } from "../../../base/files/local/entries.js";
import { afterSwaps } from "../../../base/files/local/swaps.js";
import { runBlocking } from "../../../base/files/pacing.js";
import type { Context } from "../../../core/rdd/context.js";
import { storedText } from "./description.js";

/** Leaves room for what a commit adds to a folder's name. */
const MAX_FOLDER_NAME = 200;

/** Names ignore case, and Spark's default database is the only one. */
export const plainName = (name: string): string => name.toLowerCase().replace(/^(spark_catalog\.)?default\./, "");

function warehouseOf({ conf }: Context): string {
  const path = conf.get("sql.warehouse.dir");
  if (isLocal(path)) return fileSystemFor(path).resolve(path);
  const advice = "To keep a table's rows elsewhere, give the table a LOCATION.";
  throw new UsageError("INVALID_CONFIG_VALUE", `sql.warehouse.dir must be a local folder, not ${path}. ${advice}`);
}

/** Every byte but those of letters, digits and `_` is escaped, so no name can leave the warehouse or meet another. */
const escaped = (name: string): string =>
  name.replace(/[^a-z\d_]+/g, (run) => Buffer.from(run).toString("hex").toUpperCase().replace(/../g, "%$&"));

const unescaped = (folder: string): string =>
  folder.replace(/(?:%[\dA-F]{2})+/g, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());

/** Gives nothing for a name that no table can have. */
export function folderOf(context: Context, name: string): string | undefined {
  const own = escaped(plainName(name));
  const isFit = own !== "" && own.length <= MAX_FOLDER_NAME && unescaped(own) === plainName(name);
  return isFit ? join(warehouseOf(context), own) : undefined;
}

export function folderForNew(context: Context, name: string): string {
  const folder = folderOf(context, name);
  if (folder !== undefined) return folder;
  throw new AnalysisError(
    "INVALID_TABLE_NAME",
    `${JSON.stringify(name)} cannot name a table. A name has 1 to ${MAX_FOLDER_NAME} letters, digits and underscores, ` +
      "and each byte of any other character counts as three.",
  );
}

/** Also names a table whose folder an overwrite has moved away for a moment, or was killed before it put back. */
export function tableNamesIn(context: Context): string[] {
  const warehouse = warehouseOf(context);
  return runBlocking(afterSwaps(warehouse, runBlocking(visibleEntriesOf(warehouse))))
    .map(({ name }) => name)
    .filter((own) => escaped(unescaped(own)) === own && storedText(join(warehouse, own)) !== undefined)
    .map(unescaped);
}

/** One rename takes the table away, so nobody sees it with some of its files gone. It also finishes any drop that was killed. */
export function removeFolder(folder: string): void {
  const warehouse = dirname(folder);
  try {
    renameSync(folder, join(warehouse, `.dropped-${randomBytes(8).toString("hex")}`));
    for (const name of readdirSync(warehouse))
      if (/^\.dropped-[\da-f]{16}$/.test(name)) rmSync(join(warehouse, name), { recursive: true, force: true });
  } catch (error) {
    throw fileFailure("write", folder, error);
  }
}
