/*
 * S3 cannot rename, but it replaces one object atomically. So a commit keeps a journal in the output folder that lists
 * the objects which Lineal must not see. While new files are copied into place, it lists those. One write then makes it
 * list the old files instead: that is the commit. Once they are deleted, so is the journal. Whenever the writer dies,
 * a listing shows either all of the old data or all of the new.
 *
 * The journal is also the writer's claim to its turn, which `turn.ts` describes.
 */
import * as t from "io-ts";
import { SerializationError } from "../../errors/lineal-error.js";
import type { FileInfo } from "../contract.js";
import { getObject } from "./objects.js";

export const JOURNAL = "_lineal-commit-";
const VERSION = 1;

const State = t.keyof({ waiting: null, copying: null, committed: null, abandoned: null });
export type State = t.TypeOf<typeof State>;

/** The first release writes only the first two fields, and can read a journal that has more. */
const Stored = t.intersection([
  t.type({ version: t.literal(VERSION), hidden: t.array(t.string) }),
  t.partial({ state: State, owner: t.string }),
]);

export interface Contents {
  /** Whole paths, below the journal's folder. */
  readonly hidden: readonly string[];
  readonly state?: State | undefined;
  readonly owner?: string | undefined;
  /** Counts the writes of this journal, so that each has another ETag. */
  readonly serial?: number;
}

export interface Journal extends Contents {
  /** As it was listed. The contents may be newer. */
  readonly object: FileInfo;
}

export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf("/"));
export const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

export const journalPath = (folder: string, id: string): string => `${folder}/${JOURNAL}${id}.json`;
export const idOf = (journal: string): string => nameOf(journal).slice(JOURNAL.length, -".json".length);
export const isJournal = (path: string): boolean => nameOf(path).startsWith(JOURNAL) && path.endsWith(".json");

export function journalText(path: string, { hidden, state, owner, serial }: Contents): string {
  const names = hidden.map((each) => each.slice(folderOf(path).length + 1));
  return JSON.stringify({ version: VERSION, hidden: names, state, owner, serial });
}

/** Leaves out those that have gone since they were listed. */
export async function readJournals(objects: readonly FileInfo[]): Promise<Journal[]> {
  const journals = await Promise.all(objects.filter(({ path }) => isJournal(path)).map(readJournal));
  return journals.filter((journal) => journal !== undefined);
}

async function readJournal(object: FileInfo): Promise<Journal | undefined> {
  const { path } = object;
  const bytes = await getObject(path);
  if (!bytes) return undefined;
  const stored = parseJson(Buffer.from(bytes).toString());
  if (Stored.is(stored)) return { ...stored, object, hidden: stored.hidden.map((name) => `${folderOf(path)}/${name}`) };
  const message =
    t.type({ version: t.number }).is(stored) && stored.version > VERSION
      ? `${path} is the journal of a write by a newer Lineal. Upgrade to read this folder.`
      : `${path} is not a journal that Lineal wrote, so it cannot tell which files count. Restore it or remove it.`;
  throw new SerializationError("UNSUPPORTED_FORMAT", message);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
