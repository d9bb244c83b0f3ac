import { remote } from "../../../core/closure/remote.js";
import type { Context } from "../../../core/rdd/context.js";

/** Something that a reader did on its own authority, and that the user must hear of. Plain data. */
export interface Note {
  readonly code: string;
  readonly count: number;
  /** A sentence about the first case. */
  readonly first: string;
}

/** The executor's side of an accumulator, which counts each partition once however often it is retried. */
export interface NoteSink {
  add(notes: readonly Note[]): void;
}

export const note = (code: string, first: string, count = 1): Note => ({ code, count, first });

function mergeNotes(a: readonly Note[], b: readonly Note[]): readonly Note[] {
  const byCode = new Map<string, Note>();
  for (const next of [...a, ...b]) {
    const known = byCode.get(next.code);
    byCode.set(next.code, known ? { ...known, count: known.count + next.count } : next);
  }
  return [...byCode.values()];
}

export const notesMonoid = remote(module, () => ({ empty: [] as readonly Note[], concat: mergeNotes }));

const rows = (count: number, kind: string): string => `${count} ${kind} ${count === 1 ? "row" : "rows"}`;

function describe({ code, count, first }: Note): string {
  switch (code) {
    case "MALFORMED_ROWS_DROPPED":
      return `Dropped ${rows(count, "malformed")}. ${first}`;
    case "MALFORMED_ROWS_KEPT":
      return `Kept ${rows(count, "malformed")}, with null for what could not be read. ${first}`;
    case "EMPTY_ROWS_SKIPPED":
      return `Skipped ${rows(count, "empty")}. ${first}`;
    default:
      return first;
  }
}

/** Turns one table's notes into warnings at the end of each job. Bad rows are reported every time, the rest once. */
export function noteSink(context: Context): NoteSink {
  const said = new Set<string>();
  return context.tally<readonly Note[]>(notesMonoid(), (notes) => {
    for (const next of notes) {
      if (next.code.startsWith("MALFORMED") || !said.has(next.code)) context.warn(next.code, describe(next));
      said.add(next.code);
    }
  });
}
