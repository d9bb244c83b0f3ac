import { readFileSync, statSync } from "node:fs";
import { deserialize } from "node:v8";
import type { Monoid } from "fp-ts/lib/Monoid.js";
import { UsageError } from "../../base/errors/lineal-error.js";
import { preload, revive } from "../closure/revive.js";
import { SharedCaptures } from "../closure/reviving/shared-captures.js";
import type { Ticket, Wire } from "../closure/shipped.js";
import { encodeFrames } from "../storage/frames.js";
import { noteSharedMemory } from "../storage/garbage-limit.js";
import { cargo } from "./cargo.js";
import type { AccumulatorUpdate, RunRequest } from "./protocol.js";

interface Tally {
  readonly accumulator: string;
  readonly scope: string;
  readonly monoid: Monoid<unknown>;
  value: unknown;
  additions: number;
}

/** The executor's side of broadcasts and accumulators. It serves one task at a time. */
export class SharedVariables {
  readonly #broadcasts = new Map<string, { readonly value: unknown }>();
  readonly #broadcastBytes = new Map<string, number>();
  #request: RunRequest | undefined;
  #tallies: Tally[] = [];
  #captures = new SharedCaptures();

  /** Loads the broadcasts that this executor has not seen. The request lists inner ones before those that hold them. */
  async begin(request: RunRequest): Promise<void> {
    this.#request = request;
    this.#tallies = [];
    this.#captures = new SharedCaptures();
    const scope = request.pieces.at(-1)!.block;
    const updateClasses = (): void => request.classes.forEach((wire) => this.revive(wire, scope));
    for (const wire of [...Object.values(request.accumulators), ...request.classes]) await preload(wire);
    updateClasses();
    for (const [id, broadcast] of Object.entries(request.sharedBroadcasts ?? {})) {
      if (this.#broadcasts.has(id)) continue;
      this.#broadcasts.set(id, Object.freeze(broadcast));
      noteSharedMemory(broadcast.bytes);
    }
    for (const [id, path] of Object.entries(request.broadcasts)) {
      if (this.#broadcasts.has(id)) continue;
      this.#weigh(id, statSync(path).size);
      const wire = deserialize(readFileSync(path)) as Wire;
      await preload(wire);
      this.#broadcasts.set(id, Object.freeze({ value: this.revive(wire, scope) }));
      updateClasses(); // The broadcast may have brought an earlier state of one.
    }
  }

  /** Revives a value whose additions to accumulators count as those of `scope`: one operator on one partition. */
  revive<T>(wire: Wire, scope: string): T {
    const redeem = ({ kind, id }: Ticket): unknown =>
      kind === "broadcast" ? this.#broadcasts.get(id) : this.#accumulator(id, scope);
    return revive<T>(wire, redeem, this.#captures);
  }

  updates(counts: (scope: string) => boolean): AccumulatorUpdate[] {
    return this.#tallies
      .filter(({ scope, additions }) => additions > 0 && counts(scope))
      .map(({ accumulator, scope, additions, value }) => ({
        accumulator,
        scope,
        additions,
        frames: encodeFrames([value]),
      }));
  }

  dropBroadcast(id: string): void {
    this.#broadcasts.delete(id);
    this.#weigh(id, 0);
  }

  #weigh(broadcast: string, bytes: number): void {
    cargo.broadcasts += bytes - (this.#broadcastBytes.get(broadcast) ?? 0);
    if (bytes > 0) this.#broadcastBytes.set(broadcast, bytes);
    else this.#broadcastBytes.delete(broadcast);
  }

  #accumulator(id: string, scope: string): object {
    const born = this.#request?.task;
    let request: RunRequest | undefined;
    let tally: Tally;
    return {
      add: (amount: unknown = 1): void => {
        // A class or a lazy cache can keep this object beyond its task. It then counts for the task that uses it.
        if (request !== this.#request) {
          request = this.#request!;
          tally = this.#tally(id, request.task === born ? scope : request.pieces.at(-1)!.block);
        }
        tally.value = tally.monoid.concat(tally.value, amount);
        tally.additions++;
      },
      get value(): never {
        throw new UsageError(
          "ACCUMULATOR_READ_IN_TASK",
          "A task can only add to an accumulator. Read it after the action.",
        );
      },
    };
  }

  #tally(accumulator: string, scope: string): Tally {
    const monoid = this.revive<Monoid<unknown>>(this.#request!.accumulators[accumulator]!, scope);
    const tally = { accumulator, scope, monoid, value: monoid.empty, additions: 0 };
    this.#tallies.push(tally);
    return tally;
  }
}
