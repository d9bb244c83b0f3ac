import type { Meter } from "../../../base/files/bytes.js";
import type { FileSplit } from "../../../base/files/splits.js";
import { remote } from "../../../core/closure/remote.js";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { NULL } from "../../columns/types.js";
import { VectorBuilder } from "../../columns/vector-builder.js";
import { constantVector } from "../../columns/vector.js";
import { positionOf } from "../binary/evolution.js";
import { located, locating } from "../binary/failures.js";
import { type FileScan, scanning } from "../binary/file-scan.js";
import { fitting } from "../binary/stored-columns.js";
import { blocksOf, readHeader } from "./container.js";
import { columnOf } from "./values.js";

export const CORRUPT = "CORRUPT_AVRO";

export const scanAvro = remote(module, scanning(CORRUPT, readSplit));

/** A batch ends early once its rows took this many bytes. */
const MAX_BATCH_BYTES = 2 ** 25;

async function* readSplit(scan: FileScan, split: FileSplit, meter: Meter): AsyncGenerator<ColumnBatch> {
  const header = await readHeader(split.file);
  const positions = scan.fields.map(({ name }) => positionOf(name, header.fields, scan.schema));
  // The other fields must be read to be passed, but nothing about their meaning may fail the query.
  const columns = header.fields.map(({ type }, i) => columnOf(type, positions.includes(i) ? scan.options : undefined));
  const builders = columns.map(({ type }, i) => (positions.includes(i) ? new VectorBuilder(type) : undefined));
  const where = (name: string): string => `the column "${name}" of ${split.file.path}`;
  const zone = timeZoneNamed(scan.timeZone);
  const fits = scan.fields.map((field, i) =>
    locating(CORRUPT, where(field.name), () => fitting(columns[positions[i]!]?.type ?? NULL, field, zone)),
  );

  let [length, bytes] = [0, 0];
  function finish(): ColumnBatch {
    const stored = builders.map((builder) => builder?.finish());
    const fitted = scan.fields.map(({ name }, i) =>
      locating(CORRUPT, where(name), () => fits[i]!(stored[positions[i]!] ?? constantVector(NULL, null, length))),
    );
    const batch = { length, columns: fitted };
    length = bytes = 0;
    return batch;
  }

  for await (const { count, records } of blocksOf(split, header, meter)) {
    for (let left = count; left > 0; left--) {
      const before = records.position;
      let column = 0;
      try {
        for (; column < columns.length; column++) {
          const value = columns[column]!.read(records);
          builders[column]?.append(value);
        }
      } catch (cause) {
        throw located(CORRUPT, where(header.fields[column]!.name), cause);
      }
      bytes += records.position - before;
      if (++length === BATCH_ROWS || bytes >= MAX_BATCH_BYTES) yield finish();
    }
    if (records.position !== records.bytes.length) throw new Error("a block is longer than its records");
  }
  if (length > 0) yield finish();
}
