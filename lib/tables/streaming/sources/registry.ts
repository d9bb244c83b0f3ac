import { UsageError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import type { OpenSource } from "./source.js";

/** Each entry loads its module on first use. */
const SOURCES = new Map<string, () => OpenSource>([]);

export function sourceFor(format: string): OpenSource {
  const load = SOURCES.get(format);
  if (load) return load();
  const names = [...SOURCES.keys()];
  throw new UsageError(
    "UNKNOWN_FORMAT",
    `A stream cannot be read from "${format}".${didYouMean(format, names)} The formats are ${names.join(", ")}.`,
  );
}
