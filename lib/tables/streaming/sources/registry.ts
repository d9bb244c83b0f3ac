import { UsageError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import { onDemand } from "../../../base/on-demand.js";
import { FILE_FORMATS } from "../../formats/registry.js";
import type { OpenSource } from "./source.js";

const files = onDemand<typeof import("./files.js")>(module, "./files.js");
const kafka = onDemand<typeof import("./kafka.js")>(module, "./kafka.js");
const rate = onDemand<typeof import("./rate.js")>(module, "./rate.js");

/** Each entry loads its module on first use. */
const SOURCES = new Map<string, () => OpenSource>([
  ...FILE_FORMATS.map((format) => [format, () => files().openFiles] as const),
  ["kafka", () => kafka().openKafka],
  ["rate", () => rate().openRate],
]);

export function sourceFor(format: string): OpenSource {
  const load = SOURCES.get(format);
  if (load) return load();
  const names = [...SOURCES.keys()];
  throw new UsageError(
    "UNKNOWN_FORMAT",
    `A stream cannot be read from "${format}".${didYouMean(format, names)} The formats are ${names.join(", ")}.`,
  );
}
