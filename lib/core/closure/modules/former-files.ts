/**
 * A checkpoint names what its records use of Lineal's by file and export, and a later release may have moved the file.
 * Whatever a program can import is also an export of an entry point, and those keep their names for good.
 */
import { existsSync } from "node:fs";
import path from "node:path";
import { LINEAL_ROOT } from "./packages.js";

/** For the files that match, the entry points that may have their exports. The first match counts. */
const ENTRY_POINTS: readonly (readonly [RegExp, ...string[]])[] = [
  [/(?:^|\/)fp\//, "libraries/fp/index.js"],
  [/(?:^|\/)testing\//, "libraries/testing/index.js"],
  [/(?:^|\/)(?:functions|sql)\//, "functions.js"],
  [/^/, "index.js", "functions.js"],
];

/** The folders that version 0.1.0 had at the top of its code, and the part in which each now lies. */
const PARTS: readonly (readonly [RegExp, string])[] = [
  [/^(?:config|errors|files)\//, "base/"],
  [/^(?:closure|executor|lineage|pictures|rdd|scheduler|shuffle|storage)\//, "core/"],
  [/^(?:columns|dataframe|formats|sql)\//, "tables/"],
  [/^(?:fp|testing)\//, "libraries/"],
];

function has(file: string, name: string | undefined): boolean {
  const full = path.join(LINEAL_ROOT, file);
  if (!(full in require.cache) && !existsSync(full)) return false;
  return name === undefined || Object.hasOwn(module.require(full) as object, name);
}

/** The file that now has the export `name` of `file`, or `file` if there is none. */
export function presentFile(file: string, name: string | undefined): string {
  if (has(file, name)) return file;
  const part = PARTS.find(([pattern]) => pattern.test(file))?.[1] ?? "";
  const [, ...entryPoints] = ENTRY_POINTS.find(([pattern]) => pattern.test(file))!;
  const candidates = [part + file.replace("dataframe/api/", "dataframe/"), ...(name === undefined ? [] : entryPoints)];
  return candidates.find((candidate) => has(candidate, name)) ?? file;
}
