/**
 * What a commit keeps on disk while it runs, from which readers and later writers can tell how far it came.
 *
 * Tasks write into a staging folder. A writer then takes its turn with a claim: on the contents of the target in
 * order to change them, and on the target's name in order to create or replace it.
 *
 * An overwrite renames the old folder to `previous` in its staging folder, then `output` to the target. While both
 * exist it is between the two renames, and `previous` is the truth.
 *
 * An append puts a journal into the target, and the files that a journal names do not count. It names the new files
 * while they move in. The commit is one rename, which takes the journal away, or puts in its place one that names
 * the files to be removed.
 *
 * Every commit replaces `_SUCCESS`. So if the journals and `_SUCCESS` of each folder are the same after a listing as
 * before it, no commit came between.
 */
import { isAbsolute } from "node:path";
import { onDemand } from "../../on-demand.js";
import { OWNER_TAG, ownerTag } from "../owner.js";

const zlib = onDemand<typeof import("node:zlib")>(module, "node:zlib");

export const SUCCESS = "_SUCCESS";
export const OUTPUT = "output";
export const PREVIOUS = "previous";
/** A file in the staging folder that holds the name of the folder being replaced. */
export const TARGET = "target";

/** A claim that has not been renewed for this long is taken for that of a dead writer. */
export const LEASE_MS = 30_000;

/** What a claim on the contents of its own folder is about. */
export const CONTENTS = "contents";

/** What a claim on a name is about. The name itself may be too long, and some disks ignore its case. */
export const subjectOf = (name: string): string => zlib().crc32(name.toLowerCase()).toString(16);

export const stagingName = (id: string, owner = ownerTag()): string => `.lineal-staging-${owner}-${id}`;
export const journalName = (id: string, owner = ownerTag()): string => `_lineal-pending-${owner}-${id}`;
export const claimFileName = (id: string, subject: string): string => `.lineal-claim-${ownerTag()}-${id}-${subject}`;

/** Something that a writer has put into a folder. */
export interface Trace {
  readonly kind: "staging" | "pending" | "claim";
  readonly name: string;
  readonly owner: string;
  readonly id: string;
  readonly subject: string | undefined;
}

const TRACE = new RegExp(String.raw`^[._]lineal-(staging|pending|claim)-(${OWNER_TAG})-(\w+)(?:-(\w+))?$`);

export function tracesAmong(entries: readonly { readonly name: string }[], kind: Trace["kind"]): Trace[] {
  const traces: Trace[] = [];
  for (const { name } of entries) {
    const match = name.startsWith("lineal-", 1) ? TRACE.exec(name) : null;
    if (match?.[1] === kind) traces.push({ kind, name, owner: match[2]!, id: match[3]!, subject: match[4] });
  }
  return traces;
}

/** Whether a name from a task or a journal stays inside the folder that it is relative to. */
export function staysInside(name: string): boolean {
  return name !== "" && !isAbsolute(name) && !name.split(/[\\/]/).includes("..");
}
