/*
 * S3 cannot rename, but it replaces one object atomically. So a commit keeps a journal in the output folder that lists
 * the objects which Lineal must not see. While new files are copied into place, it lists those. One write then makes it
 * list the old files instead: that is the commit. Once they are deleted, so is the journal. Whenever the writer dies,
 * a listing shows either all of the old data or all of the new.
 */
import { SerializationError } from "../../errors/lineal-error.js";
import type { FileInfo } from "../contract.js";
import { addressOf, statusOf } from "./client.js";
import { getObject, listObjects, putObject } from "./objects.js";

const PREFIX = "_lineal-commit-";
const VERSION = 1;

export const journalPath = (folder: string, id: string): string => `${folder}/${PREFIX}${id}.json`;

export const isJournal = (path: string): boolean => path.slice(path.lastIndexOf("/") + 1).startsWith(PREFIX);

/** `hidden` are paths below the journal's folder. */
export function writeJournal(path: string, hidden: readonly string[]): Promise<void> {
  const names = hidden.map((each) => each.slice(path.lastIndexOf("/") + 1));
  return putObject(path, JSON.stringify({ version: VERSION, hidden: names }));
}

async function readJournal(path: string): Promise<string[] | undefined> {
  const bytes = await getObject(path);
  if (!bytes) return undefined;
  const { version, hidden } = JSON.parse(Buffer.from(bytes).toString()) as { version: number; hidden: string[] };
  if (version !== VERSION) {
    throw new SerializationError(
      "UNSUPPORTED_FORMAT",
      `${path} is the journal of a write by a newer Lineal. Upgrade to read this folder.`,
    );
  }
  return hidden.map((name) => path.slice(0, path.lastIndexOf("/") + 1) + name);
}

/** The objects below a folder that no unfinished commit hides, whether that is a commit of it, above it or below it. */
export async function committedObjects(folder: string): Promise<FileInfo[]> {
  const [objects, ...above] = await Promise.all([listObjects(`${folder}/`), ...ancestorsOf(folder).map(journalsIn)]);
  const journals = [...objects, ...above.flat()].filter(({ path }) => isJournal(path));
  const lists = await Promise.all(journals.map(({ path }) => readJournal(path)));
  // A commit ended while we looked, so the listing may have caught it halfway.
  if (lists.includes(undefined)) return committedObjects(folder);
  const hidden = new Set(lists.flat());
  return objects.filter(({ path }) => !hidden.has(path) && !isJournal(path));
}

/** Credentials may reach only part of a bucket. They cannot have written a journal where they cannot list. */
const journalsIn = (folder: string): Promise<FileInfo[]> =>
  listObjects(`${folder}/${PREFIX}`).catch((error: Error) => {
    if (statusOf(error.cause) === 403) return [];
    throw error;
  });

function ancestorsOf(folder: string): string[] {
  const depth = addressOf(folder).Key.split("/").filter(Boolean).length;
  return Array.from({ length: depth }, (_, up) =>
    folder
      .split("/")
      .slice(0, -1 - up)
      .join("/"),
  );
}
