import { inspect } from "node:util";
import { tooLarge } from "../storage/memory.js";
import { keysEqual } from "./keys.js";

/**
 * Follows entries sorted by hash. Different keys may share a hash, and their entries may then interleave, so a key's
 * group is complete only when the hash changes.
 */
export class OpenGroups<K, G> {
  private hash = 0;
  private count = 0;
  private readonly keys: K[] = [];
  private readonly groups: G[] = [];

  constructor(
    /** Called for each complete group, in order of arrival among those of one hash. */
    private readonly complete: (key: K, group: G) => void,
  ) {}

  /** The group of the next entry's key, if it has been opened. */
  find(key: K, hash: number): G | undefined {
    if (hash !== this.hash) {
      this.close();
      this.hash = hash;
    }
    for (let i = 0; i < this.count; i++) if (keysEqual(this.keys[i], key)) return this.groups[i];
    return undefined;
  }

  /** Starts the group that `find` just missed. */
  open(key: K, group: G): G {
    this.keys[this.count] = key;
    return (this.groups[this.count++] = group);
  }

  /** Completes the groups that are open. */
  close(): void {
    for (let i = 0; i < this.count; i++) this.complete(this.keys[i]!, this.groups[i]!);
    this.count = 0;
  }
}

export function groupTooLarge(key: unknown, limit: number): Error {
  const shown = inspect(key, { breakLength: Infinity, maxStringLength: 60, maxArrayLength: 8 });
  const advice = "reduce the values as they come, with reduceByKey or aggregateByKey, into a result that stays small";
  return tooLarge("GROUP_TOO_LARGE", `The group of key ${shown}`, limit, advice);
}
