import { rename } from "node:fs/promises";
import { inspect } from "node:util";
import { createOutputFile, type StagedFile, type Staging } from "../../../base/files/commit.js";
import { COMPRESSED_EXTENSIONS, type OutputCompression } from "../../../base/files/compression/output.js";
import { isLocal } from "../../../base/files/file-system.js";
import { readLines, readWholeText } from "../../../base/files/lines.js";
import type { FileInfo } from "../../../base/files/listing.js";
import type { FileSplit } from "../../../base/files/splits.js";
import { download, upload } from "../../../base/files/transfer.js";
import { remote } from "../../closure/remote.js";
import { drain } from "../../lineage/batches.js";
import type { Compute, Read } from "../../lineage/node.js";
import { FrameWriter, readFrames } from "../../storage/frame-file.js";
import { encodeFrames } from "../../storage/frames.js";

export const readingLines = remote(
  module,
  (): Read<FileSplit, string> => (split, task) => readLines(split, task.meter),
);

export const readingWholeFiles = remote(
  module,
  (): Read<readonly FileInfo[], [string, string]> =>
    async function* (files, task) {
      for (const file of files) yield [[file.path, await readWholeText(file, task.meter)]];
    },
);

type PartFormat = "text" | "frames" | OutputCompression;

/** Writes a partition to one staged file, as lines of text or as frames, and gives that file as its one record. */
export const writingPart = remote(
  module,
  (staging: Staging, format: PartFormat): Compute<unknown, StagedFile> =>
    async ([input], { partitionId, signal }) => {
      const compression = format === "text" || format === "frames" ? undefined : format;
      const file = await createOutputFile(staging, partName(partitionId, format), { compression });
      try {
        await drain(await input!.open(), signal, async (batch) => {
          const chunks = format === "frames" ? encodeFrames(batch) : [batch.map(lineOf).join("")];
          for (const chunk of chunks) await file.write(chunk);
        });
        return [[await file.close()]];
      } catch (error) {
        await file.discard();
        throw error;
      }
    },
);

/** Reads a file that `writingPart` wrote as frames. One that is not local is downloaded first. */
export const readingPart = remote(
  module,
  (): Read<FileInfo, unknown> =>
    async ({ path, size }, { meter, workspace }) => {
      meter.inputBytes += size;
      const local = isLocal(path) ? path : workspace.tempFile();
      if (local !== path) await download(path, local, 0, size);
      return readFrames(local, 0, size);
    },
);

/** Leaves a partition in the shared folder, for the driver to read at its own pace, and gives the file's size. */
export const parking = remote(
  module,
  (prefix: string, sameDisk: boolean): Compute<unknown, number> =>
    async ([input], task) => {
      const writer = new FrameWriter(task.workspace.tempFile());
      await drain(await input!.open(), task.signal, (batch) => writer.write(batch));
      const { bytes } = writer.close();
      await (sameDisk ? rename : upload)(writer.path, `${prefix}${task.partitionId}`);
      return [[bytes]];
    },
);

export const partName = (partition: number, format: PartFormat): string =>
  `part-${String(partition).padStart(5, "0")}${{ text: "", frames: ".frames", ...COMPRESSED_EXTENSIONS }[format]}`;

/** An object with no text of its own is written in full, never as "[object Object]". */
export function lineOf(record: unknown): string {
  if (typeof record !== "object" || record === null) return `${String(record)}\n`;
  const unlimited = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity, compact: true };
  if (Array.isArray(record)) return `${record.map((item) => lineOf(item).slice(0, -1)).join(",")}\n`;
  if (record instanceof Date) return `${record.toJSON()}\n`;
  const text = typeof record.toString === "function" ? String(record) : "[object Object]";
  return `${/^\[object \w+\]$/.test(text) ? inspect(record, unlimited) : text}\n`;
}
