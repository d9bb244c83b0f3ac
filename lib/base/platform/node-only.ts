import { UsageError } from "../errors/lineal-error.js";

/**
 * The files that a browser does without: by what they do, how their paths begin. Other files may load these only on
 * demand, and get an error that names the missing feature.
 */
export const NODE_ONLY: Readonly<Record<string, readonly string[]>> = {
  "A thread, a process or a cluster": [
    "core/scheduler/backends/executor-thread",
    "core/scheduler/backends/local",
    "core/scheduler/backends/memory/",
    "core/scheduler/backends/output",
    "core/scheduler/backends/processes/",
    "core/scheduler/backends/spark/",
    "core/scheduler/backends/thread-main",
  ],
  "Copying a package's settings": [
    "core/closure/settings/comparison",
    "core/closure/settings/package-state",
    "core/closure/settings/survey",
  ],
  "The cache of compiled code": ["base/start-up/"],
  "The web UI": ["tools/ui/"],
  "The network": ["base/files/http/", "base/files/s3/"],
  "A compressed file": ["base/files/compression/bzip2", "base/files/compression/zip", "base/files/compression/zstd"],
  PostgreSQL: ["tables/formats/postgres/", "tables/streaming/sinks/postgres"],
  Kafka: ["tables/formats/kafka/", "tables/streaming/sinks/kafka", "tables/streaming/sources/kafka"],
  "A format other than CSV, JSON and text": [
    "tables/dataframe/actions/to-arrow",
    "tables/formats/arrow/",
    "tables/formats/avro/",
    "tables/formats/binary/blocks",
    "tables/formats/binary/flechette",
    "tables/formats/delta/actions",
    "tables/formats/delta/open-delta",
    "tables/formats/delta/protocol",
    "tables/formats/delta/schema",
    "tables/formats/delta/snapshot",
    "tables/formats/delta/stale-files",

    "tables/formats/excel/",
    "tables/formats/parquet/",
  ],
};

/** What a file does, if a browser does without it. */
export const nodeOnlyFeature = (file: string): string | undefined =>
  Object.keys(NODE_ONLY).find((feature) => NODE_ONLY[feature]!.some((start) => file.startsWith(start)));

export function needsNode(feature: string): never {
  throw new UsageError("NEEDS_NODE", `${feature} is not available in a browser. Run this program with Node instead.`);
}

/** Functions of a built-in module that Lineal's code names, but that only say why they cannot work. */
export const withoutNode = (feature: string, names: readonly string[]): Record<string, () => never> =>
  Object.fromEntries(names.map((name) => [name, () => needsNode(feature)]));
