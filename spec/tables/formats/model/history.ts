/** Decides whether what the clients saw could have happened one operation at a time, each within its own span. */

export type WriteKind = "append" | "overwrite" | "dynamic";

/** A row names the write that made it, its partition, and its place in that write. */
export type Row = readonly [job: number, part: number, seq: number];

export interface Write {
  readonly kind: WriteKind;
  readonly rows: readonly Row[];
}

export type Operation = Write | { readonly kind: "read" };

export interface Span {
  /** For a read, the rows are those that it gave. */
  readonly kind: Operation["kind"];
  readonly rows: readonly Row[];
  readonly start: number;
  readonly end: number;
  /** False for a write whose outcome nobody learned. It may have happened or not. */
  readonly certain: boolean;
}

/** One way that things may stand: the table, and which of the operations under way have already taken effect. */
interface World {
  readonly table: readonly Row[];
  readonly done: readonly number[];
}

const textOf = (rows: readonly Row[]): string => rows.map(String).sort().join(" ");
const keyOf = ({ table, done }: World): string => `${[...done].sort().join()}|${textOf(table)}`;

function after(table: readonly Row[], { kind, rows }: Span): readonly Row[] | undefined {
  switch (kind) {
    case "read":
      return textOf(rows) === textOf(table) ? table : undefined;
    case "append":
      return [...table, ...rows];
    case "overwrite":
      return rows;
    case "dynamic":
      return [...table.filter(([, part]) => !rows.some((row) => row[1] === part)), ...rows];
  }
}

/** Describes the first operation that no order of commits explains. Operations that failed must be left out. */
export function findViolation(spans: readonly Span[]): string | undefined {
  const events = spans.flatMap(({ start, end }, index) => [
    { at: start, index },
    { at: end, index },
  ]);
  const open = new Set<number>();
  let worlds: World[] = [{ table: [], done: [] }];
  for (const { index } of events.sort((a, b) => a.at - b.at)) {
    if (!open.has(index)) {
      open.add(index);
      continue;
    }
    const reached = new Map(worlds.map((world) => [keyOf(world), world]));
    for (const { table, done } of reached.values()) {
      if (done.includes(index)) continue;
      for (const next of open) {
        const changed = done.includes(next) ? undefined : after(table, spans[next]!);
        const world = changed && { table: changed, done: [...done, next] };
        if (world) reached.set(keyOf(world), world);
      }
    }
    const { certain, rows, start, end } = spans[index]!;
    worlds = [...reached.values()]
      .filter(({ done }) => !certain || done.includes(index))
      .map(({ table, done }) => ({ table, done: done.filter((other) => other !== index) }));
    if (worlds.length === 0) {
      const versions = new Set([...reached.values()].map(({ table }) => `[${textOf(table)}]`));
      return `The read from ${start} to ${end} gave [${textOf(rows)}], but the table was one of:\n${[...versions].join("\n")}`;
    }
    open.delete(index);
  }
  return undefined;
}
