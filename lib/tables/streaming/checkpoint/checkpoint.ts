import { randomUUID } from "node:crypto";
import type * as t from "io-ts";
import { SerializationError, UsageError } from "../../../base/errors/lineal-error.js";
import { fileSystemFor, isOnWeb } from "../../../base/files/file-system.js";
import { damaged } from "./damaged.js";
import { type Folder, folderAt, type Place, placeIn, removeUnfinished } from "./folder.js";
import { Lock } from "./lock.js";
import { CommittedBatch, FORMAT, PlannedBatch, QueryRecord, VERSION, Versioned } from "./records.js";
import type { Store } from "./store.js";

/** State files that nothing names any more are removed once in this many batches. */
const SWEEP_EVERY = 8;

/** One query's hold on its checkpoint folder. records.ts has the layout. */
export class Checkpoint {
  readonly statePlace: Place;
  /** What the folder says of the query, from `open` on. */
  query!: QueryRecord;
  planned: PlannedBatch | undefined;
  committed: CommittedBatch | undefined;
  readonly #place: Place;
  readonly #root: Folder;
  readonly #claims: Folder;
  readonly #lock: Lock;

  /** One that is not durable is removed when it is closed. */
  constructor({ path, isDurable }: Place) {
    if (isOnWeb(path)) throw new UsageError("INVALID_PATH", "checkpointLocation must be a local folder or one on S3.");
    this.#place = { path: fileSystemFor(path).resolve(path), isDurable };
    this.statePlace = placeIn(this.#place, "state");
    this.#root = folderAt(this.#place);
    this.#claims = folderAt({ ...placeIn(this.#place, "owners"), isDurable: false });
    this.#lock = new Lock(this.#claims, this.path);
  }

  get path(): string {
    return this.#place.path;
  }

  /** Call `close` afterwards, even if this fails. */
  async open(wanted: Omit<QueryRecord, "id">): Promise<void> {
    this.#claims.create();
    await this.#lock.take();
    const stored = await this.#storedQuery();
    if (stored) {
      this.#compare("reads", stored.sources, wanted.sources);
      this.#compare("keeps the state of", stored.operators, wanted.operators);
    }
    this.query = stored ?? { id: randomUUID(), ...wanted };
    if (!stored) await this.#write("query.json", { format: FORMAT, version: VERSION, ...this.query });
    this.planned = await this.#read("planned.json", PlannedBatch);
    this.committed = await this.#read("committed.json", CommittedBatch);
    const ahead = (this.planned?.id ?? -1) - (this.committed?.batch.id ?? -1);
    if (ahead !== 0 && ahead !== 1) throw damaged(this.path, "planned.json does not follow committed.json");
    folderAt(this.statePlace).create();
    await removeUnfinished(this.statePlace);
    await this.#sweep();
  }

  storeOf(source: number): Store {
    const folder = folderAt(placeIn(this.#place, `sources/${source}`));
    folder.create();
    return folder;
  }

  /** Fails if another query has taken the checkpoint over. */
  check(): Promise<void> {
    return this.#lock.check();
  }

  async plan(batch: PlannedBatch): Promise<void> {
    await this.#write("planned.json", batch);
    this.planned = batch;
  }

  async commit(done: CommittedBatch): Promise<void> {
    await this.#write("committed.json", done);
    this.committed = done;
    if (done.states.length > 0 && done.batch.id % SWEEP_EVERY === SWEEP_EVERY - 1) await this.#sweep();
  }

  async close(): Promise<void> {
    await this.#lock.release();
    if (!this.#place.isDurable) await fileSystemFor(this.path).remove(this.path);
  }

  async #storedQuery(): Promise<QueryRecord | undefined> {
    const { path } = this;
    const stored = await this.#read("query.json", Versioned);
    if (stored && stored.version > VERSION) {
      const message = `The checkpoint in ${path} has format ${stored.version}, and this Lineal reads format ${VERSION}.`;
      throw new SerializationError("UNSUPPORTED_FORMAT", `${message} Upgrade Lineal to resume from it.`);
    }
    if (stored) return this.#read("query.json", QueryRecord);
    const names = await this.#root.list();
    if (names.includes("metadata")) throw damaged(path, "it seems to be one of Spark's");
    if (names.includes("planned.json")) throw damaged(path, "query.json is missing");
    return undefined;
  }

  #compare(verb: string, stored: readonly string[], wanted: readonly string[]): void {
    if (stored.length === wanted.length && stored.every((one, i) => one === wanted[i])) return;
    const list = (items: readonly string[]): string => (items.length > 0 ? items : ["nothing"]).join("\n  ");
    throw new UsageError(
      "CHECKPOINT_MISMATCH",
      `The checkpoint in ${this.path} is of a query that ${verb}\n  ${list(stored)}\n` +
        `but this query ${verb}\n  ${list(wanted)}\nUndo the change, or start afresh with a new folder.`,
    );
  }

  async #read<A>(name: string, codec: t.Type<A>): Promise<A | undefined> {
    const text = await this.#root.read(name);
    if (text === undefined) return undefined;
    try {
      const parsed: unknown = JSON.parse(text);
      if (codec.is(parsed)) return parsed;
    } catch {
      // It is reported below.
    }
    throw damaged(this.path, `${name} is damaged, or is not Lineal's`);
  }

  async #write(name: string, record: object): Promise<void> {
    await this.check();
    await this.#root.write(name, JSON.stringify(record));
  }

  /** Removes the files of merged runs, and those of tasks whose work was not used. */
  async #sweep(): Promise<void> {
    const runs = this.committed?.states.flat().flatMap((state) => state.runs) ?? [];
    const used = new Set(runs.flatMap(({ segments }) => segments.map(({ name }) => name)));
    const folder = folderAt(this.statePlace);
    const unused = (await folder.list()).filter((name) => name.endsWith(".state") && !used.has(name));
    await this.check();
    await Promise.all(unused.map((name) => folder.remove(name)));
  }
}
