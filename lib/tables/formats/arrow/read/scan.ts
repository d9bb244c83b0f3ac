import type { Meter } from "../../../../base/files/bytes.js";
import type { FileSplit } from "../../../../base/files/splits.js";
import { remote } from "../../../../core/closure/remote.js";
import { BATCH_ROWS, type ColumnBatch } from "../../../columns/batch.js";
import { timeZoneNamed } from "../../../columns/time-zone.js";
import { LONG, NULL } from "../../../columns/types.js";
import { constantVector } from "../../../columns/vector.js";
import { positionOf } from "../../binary/evolution.js";
import { locating } from "../../binary/failures.js";
import { type FileScan, scanning } from "../../binary/file-scan.js";
import { TYPE } from "../../binary/flechette.js";
import { isIndex, rangeVector } from "../../binary/pandas-metadata.js";
import { fitting } from "../../binary/stored-columns.js";
import type { ArrowArray, ArrowField, ArrowType } from "../arrays.js";
import { columnOf } from "./columns.js";
import type { ArrowColumn } from "./layouts.js";
import { openIpc, pandasFileOf, rowsBefore } from "./messages.js";
import { arraysOf, type Dictionaries } from "./record-batch.js";

export const CORRUPT = "CORRUPT_ARROW";

export const scanArrow = remote(module, scanning(CORRUPT, readSplit));

/** A split owns the record batches that begin in it. */
async function* readSplit(scan: FileScan, { file, start, end }: FileSplit, meter: Meter): AsyncGenerator<ColumnBatch> {
  const ipc = await openIpc(file);
  const { fields, messages } = ipc;
  const { range } = await pandasFileOf(file, ipc);
  let rowsSoFar = range ? await rowsBefore(ipc, start) : 0;
  const positions = scan.fields.map(({ name }) => positionOf(name, fields, scan.schema));
  const readers = scan.fields.map((wanted, i) => {
    const step = <T>(run: () => T): T => locating(CORRUPT, `the column "${wanted.name}" of ${file.path}`, run);
    const stored = fields[positions[i]!];
    const { type, read }: ArrowColumn = stored
      ? step(() => columnOf(stored, scan.options))
      : isIndex(range, wanted)
        ? { type: LONG, read: (_, first, count) => rangeVector(range!, rowsSoFar + first, count) }
        : { type: NULL, read: (_, __, count) => constantVector(NULL, null, count) };
    const fit = step(() => fitting(type, wanted, timeZoneNamed(scan.timeZone)));
    return (array: ArrowArray | undefined, first: number, count: number) => step(() => fit(read(array!, first, count)));
  });
  const entryTypes = new Map(positions.flatMap((position) => dictionariesIn(fields[position])));
  const types = fields.map(({ type }) => type);
  const dictionaries: Dictionaries = new Map();

  for await (const message of messages(start, end)) {
    const { batch, dictionary } = message;
    if (dictionary && !entryTypes.has(dictionary.id)) continue;
    const body = await message.body();
    meter.inputBytes += body.length;
    const columns = dictionary ? [entryTypes.get(dictionary.id)!] : types;
    const located = arraysOf(file, { ...message, body }, columns, dictionaries);
    if (dictionary) {
      const earlier = dictionary.isDelta ? (dictionaries.get(dictionary.id)?.data ?? []) : [];
      dictionaries.set(dictionary.id, { data: [...earlier, await located[0]!()] });
      continue;
    }
    const rows = batch.length ?? 0;
    if (rows < 0 || rows !== (batch.nodes[0]?.length ?? rows))
      throw new Error("a batch and its columns differ in length");
    const arrays = await Promise.all(positions.map(async (position) => located[position]?.()));
    for (let first = 0; first < rows; first += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, rows - first);
      yield { length, columns: readers.map((read, i) => read(arrays[i], first, length)) };
    }
    rowsSoFar += rows;
  }
}

function dictionariesIn(field: ArrowField | undefined): [id: number, entries: ArrowType][] {
  if (field === undefined) return [];
  const { type } = field;
  if (type.typeId !== TYPE.Dictionary) return "children" in type ? type.children.flatMap(dictionariesIn) : [];
  return [[type.id, type.dictionary], ...dictionariesIn({ ...field, type: type.dictionary })];
}
