import * as t from "io-ts";
import type { FileInfo } from "../../../base/files/contract.js";
import type { Store } from "../checkpoint/store.js";
import { damaged, load, save } from "./stored.js";

const Entry = t.tuple([t.string, t.number, t.number]);
/** A file's path, size and time of change. */
type Entry = t.TypeOf<typeof Entry>;

/** The files of the batches from `first` to `last`. */
const Page = t.type({ first: t.number, last: t.number, files: t.array(Entry) });

const BATCHES_TO_MERGE = 100;

/**
 * Which files each batch has taken. Batches count from 1. Each writes a page with its own files alone. Finished pages are
 * merged once, a hundred at a time, so that a restart has few to read and nothing old is ever written again.
 */
export class FileLog {
  readonly #seen = new Map<string, Entry>();
  /** The pages that have not been merged. */
  readonly #loose = new Map<number, Entry[]>();

  private constructor(private readonly store: Store) {}

  /** Forgets the batches after `planned`, which never ran. */
  static async open(store: Store, planned: number): Promise<FileLog> {
    const log = new FileLog(store);
    const names = (await store.list()).filter((name) => /^(merged|batch)-\d+$/.test(name));
    const lastOf = (name: string): number => Number(name.split("-")[1]);
    let known = 0;
    for (const name of names.filter((each) => each.startsWith("merged")).sort((a, b) => lastOf(a) - lastOf(b))) {
      const page = await load(store, name, Page);
      if (page?.first !== known + 1) break;
      for (const entry of page.files) log.#seen.set(entry[0], entry);
      known = page.last;
    }
    if (known > planned) throw damaged(`it knows of ${known} batches of files, and the query of only ${planned}`);
    for (let batch = known + 1; batch <= planned; batch++) {
      const page = await load(store, `batch-${batch}`, Page);
      if (page === undefined) throw damaged(`the list of the files of batch ${batch} is missing`);
      log.#hold(batch, page.files);
    }
    for (const name of names) if (name.startsWith("batch") && !log.#loose.has(lastOf(name))) await store.remove(name);
    return log;
  }

  statusOf({ path, size, modified }: FileInfo): "new" | "seen" | "changed" {
    const entry = this.#seen.get(path);
    return entry === undefined ? "new" : entry[1] === size && entry[2] === modified ? "seen" : "changed";
  }

  /** Gives nothing for a batch that has not been recorded, or has been merged. */
  pathsOf(batch: number): string[] | undefined {
    return this.#loose.get(batch)?.map(([path]) => path);
  }

  async record(batch: number, files: readonly FileInfo[]): Promise<void> {
    const entries = files.map(({ path, size, modified }): Entry => [path, size, modified]);
    await save(this.store, `batch-${batch}`, { first: batch, last: batch, files: entries });
    for (const path of this.pathsOf(batch) ?? []) this.#seen.delete(path);
    this.#hold(batch, entries);
  }

  /** Says that no batch up to this one will run again. */
  async finish(last: number): Promise<void> {
    const done = [...this.#loose].filter(([batch]) => batch <= last);
    if (done.length < BATCHES_TO_MERGE) return;
    await save(this.store, `merged-${last}`, { first: done[0]![0], last, files: done.flatMap(([, files]) => files) });
    for (const [batch] of done) {
      this.#loose.delete(batch);
      await this.store.remove(`batch-${batch}`);
    }
  }

  #hold(batch: number, entries: Entry[]): void {
    this.#loose.set(batch, entries);
    for (const entry of entries) this.#seen.set(entry[0], entry);
  }
}
