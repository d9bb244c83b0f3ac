// The parts of segments that this executor has read. A segment never changes, so any executor may hold any of them, and
// losing them costs only time.

interface Held {
  readonly owner: string;
  readonly segment: string;
  readonly value: unknown;
  readonly bytes: number;
  isUsed: boolean;
}

const held = new Map<string, Held>();
let total = 0;

function drop(key: string): void {
  total -= held.get(key)?.bytes ?? 0;
  held.delete(key);
}

export function recall(segment: string, start: number): unknown {
  const found = held.get(`${segment}${start}`);
  if (found) found.isUsed = true;
  return found?.value;
}

/** To make room, it drops the oldest parts, but gives one that was used lately a second chance. */
export function remember(start: number, part: Omit<Held, "isUsed">, limit: number): void {
  const own = `${part.segment}${start}`;
  drop(own);
  total += part.bytes;
  for (const [key, other] of held) {
    if (total <= limit) break;
    held.delete(key);
    if (other.isUsed) held.set(key, { ...other, isUsed: false });
    else total -= other.bytes;
  }
  held.set(own, { ...part, isUsed: false });
}

/** Drops the segments that one partition of the state no longer has. */
export function keepOnly(owner: string, segments: ReadonlySet<string>): void {
  for (const [key, part] of held) if (part.owner === owner && !segments.has(part.segment)) drop(key);
}
