/** The objects that were given to `parallelize`, of which tasks see only copies. */
export const copiedRecords = new WeakSet<WeakKey>();

/** Noting every record of a long list would slow `parallelize` down. */
const MOST_NOTED = 1000;

export function noteCopied(records: readonly unknown[]): void {
  for (const record of records.slice(0, MOST_NOTED))
    if (typeof record === "object" && record !== null) copiedRecords.add(record);
}
