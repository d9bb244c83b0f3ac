import { UsageError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import type { OpenSink } from "./sink.js";

/** Each entry loads its module on first use. */
const SINKS = new Map<string, () => OpenSink>([]);

export function sinkFor(format: string): OpenSink {
  const load = SINKS.get(format);
  if (load) return load();
  const names = [...SINKS.keys()];
  throw new UsageError(
    "UNKNOWN_FORMAT",
    `A stream cannot be written to "${format}".${didYouMean(format, names)} The formats are ${names.join(", ")}.`,
  );
}
