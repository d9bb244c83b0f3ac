/*
 * V8 makes a substring of 13 characters or more a view, which keeps the whole string that it was cut from alive. One
 * line in a thousand, kept from a file, can so hold the entire file in memory while it is counted as one line.
 */
export const SHORTEST_VIEW = 13;
/** A string this long is a fair share of whatever it was cut from. */
const LONGEST_COPIED = 1 << 14;
const MAX_DEPTH = 6;
const SAMPLES = 16;
/** Lists and objects this long are noted, so that one which many records share is visited once. */
const WORTH_NOTING = 32;

const mayBeView = (value: unknown): value is string =>
  typeof value === "string" && value.length >= SHORTEST_VIEW && value.length <= LONGEST_COPIED;

/** An equal value: for a string that may be a view, one with characters of its own. */
export function detached<T>(value: T): T {
  return mayBeView(value) ? ([value.slice(0, 1), value.slice(1)].join("") as T) : value;
}

/**
 * Replaces the strings in some records by detached ones, in place, which no program can observe. Records are left
 * alone if a sample of them has no such strings. `visited` carries over what earlier calls have dealt with.
 */
export function detachStrings(records: unknown[], visited = new WeakSet<object>()): void {
  const step = Math.ceil(records.length / SAMPLES);
  const walk = new Walk(visited);
  for (let i = 0; i < records.length; i += step) walk.field(records, i, records.at(i), 0);
  for (let i = 0; walk.found && i < records.length; i++) if (i % step !== 0) walk.field(records, i, records.at(i), 0);
}

class Walk {
  found = false;

  constructor(private readonly visited: WeakSet<object>) {}

  field(holder: object, name: string | number, value: unknown, depth: number): void {
    if (mayBeView(value)) {
      this.found = true;
      // No setter may run, and a frozen record stays as it is.
      const writable = Array.isArray(holder)
        ? !Object.isFrozen(holder)
        : Object.getOwnPropertyDescriptor(holder, name)?.writable;
      if (writable) (holder as Record<string | number, unknown>)[name] = detached(value);
    } else if (typeof value === "object" && value !== null && depth < MAX_DEPTH && !ArrayBuffer.isView(value)) {
      this.object(value, depth + 1);
    }
  }

  private object(object: object, depth: number): void {
    const names = Array.isArray(object) ? undefined : Object.keys(object);
    const { length } = names ?? (object as unknown[]);
    if (length >= WORTH_NOTING || depth > 3) {
      if (this.visited.has(object)) return;
      this.visited.add(object);
    }
    if (names) for (const name of names) this.field(object, name, Reflect.get(object, name), depth);
    else if (typeof (object as unknown[]).at(-1) !== "number" || length < WORTH_NOTING) {
      for (let i = 0; i < length; i++) this.field(object, i, (object as unknown[]).at(i), depth);
    }
  }
}
