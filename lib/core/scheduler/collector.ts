import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "node:v8";
import type { Origin, Shuffle } from "../lineage/node.js";
import type { Event } from "./machine/messages.js";
import type { DriverBroadcast } from "./shared-variables.js";

/** Frees the shuffles, caches and broadcasts that the program can no longer reach, as the garbage collector finds them. */
export class Collector {
  // A clean-up must not refer to the object that it waits for, so each is made by a function that never sees it.
  readonly #registry = new FinalizationRegistry<() => void>((cleanUp) => cleanUp());
  readonly #watched = new WeakSet<object>();

  constructor(
    private readonly folder: string,
    private readonly tell: (event: Event) => void,
    private readonly dropBroadcast: (id: string, path: string) => void,
  ) {}

  watchShuffle(shuffle: Shuffle): void {
    this.#watch(shuffle, this.#telling({ kind: "shuffleUnreachable", shuffle: shuffle.id }));
  }

  watchCache(origin: Origin): void {
    this.#watch(origin, this.#telling({ kind: "nodeUnreachable", node: origin.id }));
  }

  /** Writes a broadcast where executors can read it, the first time that a task needs it. */
  publish(broadcast: DriverBroadcast<unknown>): string {
    const { id } = broadcast.ticket;
    const path = join(this.folder, `broadcast-${id}`);
    if (!this.#watched.has(broadcast)) writeFileSync(path, serialize(broadcast.shipped.wire));
    this.#watch(broadcast, this.#withdrawing(id, path));
    return path;
  }

  #watch(target: object, cleanUp: () => void): void {
    if (this.#watched.has(target)) return;
    this.#watched.add(target);
    this.#registry.register(target, cleanUp);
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
