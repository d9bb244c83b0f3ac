import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "node:v8";
import { fileSystemFor } from "../../base/files/file-system.js";
import type { Node, Origin, Shuffle } from "../lineage/node.js";
import type { Event } from "./machine/messages.js";
import type { DriverBroadcast } from "./shared-variables.js";

/** After so many bytes of shuffle files, it is worth finding out which of them are still wanted. */
const BYTES_BETWEEN_COLLECTIONS = 2 ** 24;
/** V8 begins a collection when the buffers outside its heap have grown by 64 MB. */
const PROMPTING_BYTES = 80 * 2 ** 20;

/** If this fails, the folder goes with the session's. */
const removing = (folder: string) => (): void =>
  void fileSystemFor(folder)
    .remove(folder)
    .catch(() => undefined);

/** Frees the shuffles, caches, broadcasts and local checkpoints that the program can no longer reach, as the garbage collector finds them. */
export class Collector {
  // A clean-up must not refer to the object that it waits for, so each is made by a function that never sees it.
  readonly #registry = new FinalizationRegistry<() => void>((cleanUp) => cleanUp());
  readonly #watched = new WeakSet<object>();
  #writtenBytes = 0;

  constructor(
    private readonly folder: string,
    private readonly tell: (event: Event) => void,
    private readonly dropBroadcast: (id: string, path: string) => void,
  ) {}

  watchShuffle(shuffle: Shuffle): void {
    this.#watch(shuffle, this.#telling({ kind: "shuffleUnreachable", shuffle: shuffle.id }));
  }

  noteWritten(bytes: number): void {
    this.#writtenBytes += bytes;
  }

  /**
   * The garbage collector knows nothing of files or of shared memory, and a driver may allocate too little for it ever
   * to run. A large buffer prompts it to, in small steps that do not hold up the program. Nothing touches the buffer, so
   * it takes no memory.
   */
  jobEnded(): void {
    if (this.#writtenBytes < BYTES_BETWEEN_COLLECTIONS) return;
    this.#writtenBytes = 0;
    Buffer.allocUnsafeSlow(PROMPTING_BYTES);
  }

  watchCache(origin: Origin): void {
    this.#watch(origin, this.#telling({ kind: "nodeUnreachable", node: origin.id }));
  }

  watchFolder(reader: Node, folder: string): void {
    this.#watch(reader, removing(folder));
  }

  /** Writes a broadcast where executors can read it, the first time that a task needs it. */
  publish(broadcast: DriverBroadcast<unknown>): string {
    const { id } = broadcast.ticket;
    const path = join(this.folder, `broadcast-${id}`);
    if (this.#watched.has(broadcast)) return path;
    if (broadcast.sharedBytes === undefined) writeFileSync(path, serialize(broadcast.shipped.wire));
    else this.noteWritten(broadcast.sharedBytes);
    this.#watch(broadcast, this.#withdrawing(id, path));
    return path;
  }

  /** Frees the executors' copies of a broadcast now. A task that needs it after all has it published again. */
  withdraw(broadcast: DriverBroadcast<unknown>): void {
    if (!this.#watched.delete(broadcast)) return;
    const { id } = broadcast.ticket;
    this.#registry.unregister(broadcast);
    this.#withdrawing(id, join(this.folder, `broadcast-${id}`))();
  }

  #watch(target: object, cleanUp: () => void): void {
    if (this.#watched.has(target)) return;
    this.#watched.add(target);
    this.#registry.register(target, cleanUp, target);
  }

  #telling(event: Event): () => void {
    return () => this.tell(event);
  }

  #withdrawing(id: string, path: string): () => void {
    return () => {
      rmSync(path, { force: true });
      this.dropBroadcast(id, path);
    };
  }
}
