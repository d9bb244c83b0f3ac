import { DataError } from "../../../base/errors/lineal-error.js";
import type { FileSplit } from "../../../base/files/splits.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { STRING } from "../../columns/types.js";
import { valueAt } from "../../columns/vector.js";
import type { WriterFactory } from "../file-format.js";
import type { Decoded } from "../options.js";
import { describePosition } from "../textual/byte-window.js";
import { Charset, NOT_IN_ENCODING } from "../textual/charset.js";
import { type Framer, lineFramer, readFrames } from "../textual/framing.js";
import type { NoteSink } from "../textual/notes.js";
import { lineWriter } from "../textual/text-output.js";
import { inspectText } from "../textual/text-source.js";
import type { TEXT_WRITE_OPTIONS } from "../textual/textual-options.js";

export interface TextScan {
  readonly encoding: string | undefined;
  readonly wholeText: boolean;
  readonly maxRecordBytes: number | undefined;
  /** False if only the number of rows matters. */
  readonly decode: boolean;
}

const wholeFramer: Framer = {
  byLine: false,
  frame({ length, atEnd }, from, _stopAt, { starts, ends }) {
    if (!atEnd) return from;
    starts.push(from);
    ends.push(length);
    return length;
  },
};

export const scanText = remote(
  module,
  (scan: TextScan, sink: NoteSink) =>
    async function* (split: FileSplit, task: Task): AsyncGenerator<ColumnBatch> {
      const source = await inspectText(split.file, scan.encoding);
      const charset = new Charset(source);
      const runs = readFrames(
        source,
        split,
        scan.wholeText ? wholeFramer : lineFramer,
        task.meter,
        scan.maxRecordBytes,
      );
      try {
        for await (const { bytes, offset, starts, ends } of runs) {
          const { length } = starts;
          if (!scan.decode) {
            yield { length, columns: [] };
            continue;
          }
          const dictionary = new Array<string>(length);
          const values = new Int32Array(length);
          for (let row = 0; row < length; row++) {
            const text = charset.decode(bytes, starts[row]!, ends[row]!);
            if (text === undefined) {
              const where = await describePosition(source, offset + starts[row]!);
              throw new DataError("MALFORMED_RECORD", `Cannot read ${where}: it ${NOT_IN_ENCODING}.`);
            }
            dictionary[row] = text;
            values[row] = row;
          }
          yield { length, columns: [{ values, valid: null, dictionary }] };
        }
      } finally {
        const notes = [...source.notes, ...charset.notes];
        if (notes.length > 0) sink.add(notes);
      }
    },
);

/** Null becomes an empty line, as in Spark. */
export const textWriter = remote(module, (options: Decoded<typeof TEXT_WRITE_OPTIONS>): WriterFactory => (file) => {
  const writeLines = lineWriter(file, options);
  return {
    write: ({ length, columns }) => writeLines(length, (row) => String(valueAt(columns[0]!, STRING, row) ?? "")),
    finish: async () => undefined,
  };
});
