import { DataError } from "../../../base/errors/lineal-error.js";
import type { FileAction, Metadata, Protocol } from "./actions.js";

const NEWEST_READER_VERSION = 3;

/** Deletion vectors and variants are refused only where a file or a column really has one. */
const KNOWN_FEATURES = new Set([
  ...["columnMapping", "timestampNtz", "typeWidening", "typeWidening-preview", "vacuumProtocolCheck"],
  ...["deletionVectors", "variantType", "variantType-preview"],
]);

export const unsupported = (root: string, feature: string): DataError =>
  new DataError(
    "UNSUPPORTED_DELTA_FEATURE",
    `The Delta table ${root} uses ${feature}, which Lineal does not support. Have Spark or the deltalake package ` +
      `write a copy without it.`,
  );

export const columnMappingOf = ({ configuration }: Metadata): string =>
  configuration?.["delta.columnMapping.mode"]?.toLowerCase() ?? "none";

/** A reader that passed over any of these would give wrong rows. */
export function requireReadable(root: string, protocol: Protocol, metadata: Metadata, files: FileAction[]): void {
  const { minReaderVersion, readerFeatures } = protocol;
  if (minReaderVersion > NEWEST_READER_VERSION) throw unsupported(root, `reader version ${minReaderVersion}`);
  const unknown = (readerFeatures ?? []).filter((feature) => !KNOWN_FEATURES.has(feature));
  if (unknown.length > 0) throw unsupported(root, `the table feature ${unknown.join(" and ")}`);
  if (files.some((file) => file.deletionVector)) throw unsupported(root, "the table feature deletionVectors");
  const mapping = columnMappingOf(metadata);
  if (mapping !== "none" && mapping !== "name") throw unsupported(root, `columnMapping in the mode "${mapping}"`);
  if (metadata.format.provider !== "parquet") throw unsupported(root, `${metadata.format.provider} files`);
}
