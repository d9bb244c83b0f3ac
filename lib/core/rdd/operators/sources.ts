import { IOError } from "../../../base/errors/lineal-error.js";
import { type FileInfo, listFiles, listLocalFilesSync } from "../../../base/files/listing.js";
import { textSplits } from "../../../base/files/splits.js";
import { noteCopied } from "../../closure/copied-records.js";
import { versionsIn } from "../../closure/records/versions.js";
import type { Shipped } from "../../closure/shipped.js";
import type { Read } from "../../lineage/node.js";
import { withRecordsOf } from "../../scheduler/record-classes.js";
import { notingClasses } from "../../storage/codec/prototypes.js";
import { encodeFrames } from "../../storage/frames.js";
import { invalid, partitionCount } from "../arguments.js";
import type { Context } from "../context.js";
import { Draft, type Shape } from "../draft.js";
import { readingLines, readingWholeFiles } from "../kernels/files.js";
import { counting, decoding } from "../kernels/sources.js";
import { indices } from "../run.js";

export const sourceShape = (splits: readonly unknown[], compute: Shipped<Read<never, unknown>>): Shape => ({
  kind: "source",
  splits,
  compute,
  partitions: splits.length,
  dependencies: [],
});

export const source = (
  context: Context,
  label: string,
  splits: readonly unknown[],
  read: Shipped<Read<never, unknown>>,
): Draft => new Draft(context, { label, parents: [], build: () => sourceShape(splits, read) });

/** Cuts `length` positions into runs whose sizes differ by one at most. */
const evenly = (length: number, runs: number): { from: number; to: number }[] =>
  indices(runs).map((i) => ({
    from: Number((BigInt(length) * BigInt(i)) / BigInt(runs)),
    to: Number((BigInt(length) * BigInt(i + 1)) / BigInt(runs)),
  }));

/** The records are encoded now, so later changes to them do not show, and each task decodes a copy of its own. */
export function parallelize(context: Context, items: Iterable<unknown>, partitions: number): Draft {
  if (!(Symbol.iterator in Object(items))) throw invalid("parallelize", "an array or another iterable", items);
  const records = Array.isArray(items) ? items : Array.from(items);
  const runs = evenly(records.length, partitionCount("parallelize", partitions));
  const [splits, classes] = notingClasses(() =>
    runs.map(({ from, to }) => encodeFrames(records.slice(from, to), { compress: false })),
  );
  noteCopied(records);
  return source(context, "parallelize", splits, withRecordsOf(decoding(), classes.flatMap(versionsIn)));
}

export function range(context: Context, start: number, end: number, step: number, partitions: number): Draft {
  for (const bound of [start, end])
    if (!Number.isFinite(bound)) throw invalid("range", "finite numbers as its ends", bound);
  if (!Number.isFinite(step) || step === 0) throw invalid("range", "a step other than 0", step);
  const length = Math.max(0, Math.ceil((end - start) / step));
  if (!Number.isSafeInteger(length)) throw invalid("range", "fewer than 2^53 elements", length);
  return source(context, "range", evenly(length, partitionCount("range", partitions)), counting(start, step));
}

/** The files are listed at the first action. A look at them now only makes the provisional partition count right. */
function fromFiles(
  context: Context,
  label: string,
  given: string | readonly string[],
  shape: (files: FileInfo[]) => Shape,
): Draft {
  const paths = [given].flat();
  const glance = (): FileInfo[] => {
    try {
      return listLocalFilesSync(paths) ?? [];
    } catch (error) {
      if (error instanceof IOError) return []; // They may exist by the time of the action. If not, it will say so.
      throw error;
    }
  };
  return new Draft(context, {
    label,
    parents: [],
    build: () => shape(glance()),
    settle: async () => shape(await listFiles(paths)),
  });
}

export function textFile(context: Context, paths: string | readonly string[], minPartitions: number): Draft {
  partitionCount("textFile", minPartitions);
  return fromFiles(context, "textFile", paths, (files) =>
    sourceShape(textSplits(files, minPartitions), readingLines()),
  );
}

export function wholeTextFiles(context: Context, paths: string | readonly string[], minPartitions: number): Draft {
  partitionCount("wholeTextFiles", minPartitions);
  return fromFiles(context, "wholeTextFiles", paths, (files) => {
    const groups = evenly(files.length, Math.min(files.length, minPartitions)).map(({ from, to }) =>
      files.slice(from, to),
    );
    return sourceShape(groups, readingWholeFiles());
  });
}
