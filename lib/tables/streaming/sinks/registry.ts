import { UsageError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import { onDemand } from "../../../base/on-demand.js";
import { FILE_FORMATS } from "../../formats/registry.js";
import type { OpenSink } from "./sink.js";

const files = onDemand<typeof import("./files.js")>(module, "./files.js");
const postgres = onDemand<typeof import("./postgres.js")>(module, "./postgres.js");
const kafka = onDemand<typeof import("./kafka.js")>(module, "./kafka.js");
const terminal = onDemand<typeof import("./console.js")>(module, "./console.js");
const eachBatch = onDemand<typeof import("./each-batch.js")>(module, "./each-batch.js");

/** Each entry loads its module on first use. */
const SINKS = new Map<string, () => OpenSink>([
  ...FILE_FORMATS.filter((format) => format !== "excel").map((format) => [format, () => files().openFiles] as const),
  ["jdbc", () => postgres().openPostgres],
  ["kafka", () => kafka().openKafka],
  ["console", () => terminal().openConsole],
  ["foreachbatch", () => eachBatch().openEachBatch],
]);

export function sinkFor(format: string): OpenSink {
  const load = SINKS.get(format);
  if (load) return load();
  const names = [...SINKS.keys(), "memory"].filter((name) => name !== "foreachbatch");
  throw new UsageError(
    "UNKNOWN_FORMAT",
    `A stream cannot be written to "${format}".${didYouMean(format, names)} The formats are ${names.join(", ")}.`,
  );
}
