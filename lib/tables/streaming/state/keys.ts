/*
 * The keys of the state. Checkpoints hold them, so neither their text nor their hash may ever change.
 *
 * A key is a group, which ends with a line break, and then perhaps the name of a member, which has none. The members of
 * a group are neighbours in the order of keys.
 */
import type { ColumnBatch } from "../../columns/batch.js";
import { keyTextFor } from "../../columns/key-text.js";
import type { Columns } from "../../columns/rows.js";
import { valueAt } from "../../columns/vector.js";

/** The group of each row, by its first columns. No group begins with another. */
export function groupsFor(keys: Columns): (batch: ColumnBatch) => string[] {
  const texts = keys.map(({ type }) => keyTextFor(type));
  return ({ length, columns }) =>
    Array.from({ length }, (_, row) => {
      let group = "";
      for (let i = 0; i < keys.length; i++) group += `${texts[i]!(valueAt(columns[i]!, keys[i]!.type, row))},`;
      return `${group}\n`;
    });
}

/** FNV-1a of the key's group, stirred. */
export function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0, end = key.lastIndexOf("\n"); i < end; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}

const bits = new DataView(new ArrayBuffer(8));
const hex = (word: number): string => (word >>> 0).toString(16).padStart(8, "0");

/** Text that sorts as the number does. */
export function sortable(value: number): string {
  bits.setFloat64(0, value + 0);
  const [high, low] = [bits.getInt32(0), bits.getInt32(4)];
  return high < 0 ? hex(~high) + hex(~low) : hex(high ^ 0x80000000) + hex(low);
}
