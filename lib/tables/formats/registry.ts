import { UsageError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import { onDemand } from "../../base/on-demand.js";
import type { FileFormat } from "./file-format.js";

function lazy(name: string): () => FileFormat {
  const load = onDemand<Record<string, FileFormat>>(module, `./${name}/${name}-format.js`);
  return () => load()[`${name}Format`]!;
}

/** The folder `x` holds `x-format.ts`, which exports `xFormat`. */
const FORMATS = new Map(["csv", "json", "parquet", "text", "arrow", "avro", "excel"].map((name) => [name, lazy(name)]));

export const FILE_FORMATS: readonly string[] = [...FORMATS.keys()];

/** What can be read from a path. A Delta table is no file format: its log names Parquet files. */
export const PATH_FORMATS: readonly string[] = [...FILE_FORMATS, "delta"];

export function formatNamed(name: string): FileFormat {
  const load = FORMATS.get(String(name).toLowerCase());
  if (load !== undefined) return load();
  if (/^delta$/i.test(name)) throw new UsageError("UNKNOWN_FORMAT", "Lineal only reads Delta. Write Parquet instead.");
  const names = [...PATH_FORMATS, "jdbc"];
  const advice = didYouMean(String(name), names) || ` The formats are: ${names.join(", ")}.`;
  throw new UsageError("UNKNOWN_FORMAT", `There is no format "${name}".${advice}`);
}
