/*
 * Writers take turns. Each writes its journal and then looks for others. Of two at once, at least one sees the other,
 * and steps back.
 *
 * Taking the turn from a writer that only seems dead is safe. Its journal is marked as abandoned, and each write of a
 * journal is made on the condition that nobody else has changed it.
 */
import { setTimeout as sleep } from "node:timers/promises";
import type { FileInfo } from "../contract.js";
import { isAbandoned, ownerTag } from "../owner.js";
import { statusOf } from "./client.js";
import {
  type Contents,
  folderOf,
  idOf,
  isJournal,
  JOURNAL,
  type Journal,
  journalPath,
  journalText,
  readJournals,
  type State,
} from "./journal.js";
import { TEMPORARY } from "./listing.js";
import { deleteObjects, deleteUnder, getObject, head, listObjects, putObject } from "./objects.js";

/** A journal that has not been renewed for this long is taken for that of a dead writer. */
const LEASE_MS = 30_000;
/** How long a server may go on with a copy after the writer that asked for it has died. */
const LATE_COPY_MS = 300_000;
const LONGEST_WAIT_MS = 1000;

export const stagingPath = (folder: string, id: string, owner = ownerTag()): string =>
  `${folder}/${TEMPORARY}/${owner}-${id}`;

/** The journals that this process is working on. Any other that it owns was left by a write that failed. */
const active = new Set<string>();

/** One writer's journal, from its wait for the turn until its end. */
export class Turn {
  readonly path: string;
  /** The other journals in the folder when the turn began. */
  others: readonly Journal[] = [];
  /** The time then, by the server's clock. */
  began = 0;

  #contents: Contents = { hidden: [], serial: 0 };
  #etag: string | undefined;
  #writing: Promise<unknown> = Promise.resolve();
  #renewal: NodeJS.Timeout | undefined;

  constructor(folder: string, id: string) {
    this.path = journalPath(folder, id);
  }

  async take(): Promise<void> {
    active.add(this.path);
    for (let round = 1; ; round++) {
      await this.write("waiting", []);
      const objects = await listObjects(`${folderOf(this.path)}/${JOURNAL}`);
      const own = objects.find(({ path }) => path === this.path);
      this.began = own?.modified ?? 0;
      this.others = await readJournals(objects.filter((object) => object !== own));
      const rivals = this.others.filter(({ state }) => state === "waiting" || state === "copying");
      if (own && rivals.every((rival) => this.#isDead(rival)) && (await this.#clearUp())) break;
      await this.remove();
      await sleep(Math.random() * Math.min(LONGEST_WAIT_MS, 25 * 2 ** round));
    }
    // A failure to renew shows at the next write.
    this.#renewal = setInterval(() => void this.#write((now) => now).catch(() => undefined), LEASE_MS / 6).unref();
  }

  write(state: State, hidden: readonly string[]): Promise<void> {
    if (state === "committed" || state === "abandoned") clearInterval(this.#renewal);
    return this.#write(() => ({ state, hidden }));
  }

  /** Whether a commit whose answer was lost has taken effect. False means only that this cannot be shown. */
  async isCommitted(added: readonly string[]): Promise<boolean> {
    const [own] = await readJournals([{ path: this.path, size: 0, modified: 0 }]);
    if (own) return own.state === "committed";
    // Another writer has cleared the journal up, and would have removed the files of an unfinished commit first.
    return added.length > 0 && (await head(added[0]!)) !== undefined;
  }

  async remove(): Promise<void> {
    clearInterval(this.#renewal);
    await this.#writing;
    await deleteObjects([this.path]);
    this.#etag = undefined;
  }

  /** Leaves the journal, if there still is one, to the next writer. */
  end(): void {
    clearInterval(this.#renewal);
    active.delete(this.path);
  }

  #write(next: (now: Contents) => Contents): Promise<void> {
    const written = this.#writing.then(async () => {
      const serial = this.#contents.serial! + 1;
      const contents = { ...next(this.#contents), owner: ownerTag(), serial };
      const text = journalText(this.path, contents);
      this.#contents = { ...this.#contents, serial };
      try {
        this.#etag = await putObject(this.path, text, this.#etag ? { IfMatch: this.#etag } : { IfNoneMatch: "*" });
      } catch (error) {
        // The request may have been carried out, and only its answer lost.
        const found = await holding(this.path, text).catch(() => undefined);
        if (found === undefined) throw error;
        this.#etag = found.identity;
      }
      this.#contents = contents;
    });
    this.#writing = written.catch(() => undefined);
    return written;
  }

  #isDead({ object, owner = "" }: Journal): boolean {
    if (owner === ownerTag()) return !active.has(object.path);
    return isAbandoned(owner) || this.began - object.modified > LEASE_MS;
  }

  /** Undoes or finishes the commits of dead writers. False if one of them has turned out to be alive. */
  async #clearUp(): Promise<boolean> {
    for (const journal of this.others) {
      const { object, state, hidden } = journal;
      if (
        state === "abandoned"
          ? this.began - object.modified > LATE_COPY_MS
          : state === "committed" && this.#isDead(journal)
      ) {
        await deleteHidden(hidden);
        await deleteObjects([object.path]);
      } else if ((state === "waiting" || state === "copying") && !(await evict(journal))) return false;
    }
    return true;
  }
}

/** The object, if it holds this text. */
async function holding(path: string, text: string): Promise<FileInfo | undefined> {
  const object = await head(path);
  const bytes = object && (await getObject(path, undefined, object));
  return bytes && Buffer.from(bytes).toString() === text ? object : undefined;
}

async function evict({ object: { path, identity }, hidden, owner }: Journal): Promise<boolean> {
  try {
    await putObject(path, journalText(path, { state: "abandoned", hidden, owner }), { IfMatch: identity });
  } catch (error) {
    if ([404, 409, 412].includes(statusOf((error as Error).cause) ?? 0)) return false;
    throw error;
  }
  await deleteUnder(`${stagingPath(folderOf(path), idOf(path), owner)}/`);
  const present = new Set((await listObjects(`${folderOf(path)}/`)).map((object) => object.path));
  await deleteObjects(hidden.filter((each) => present.has(each)));
  // A copy that has not arrived may still be under way, so the journal must go on hiding it.
  if (hidden.every((each) => present.has(each))) await deleteObjects([path]);
  return true;
}

/** Journals go last, since they hide files until then. */
export async function deleteHidden(paths: readonly string[]): Promise<void> {
  await deleteObjects(paths.filter((path) => !isJournal(path)));
  await deleteObjects(paths.filter(isJournal));
}
