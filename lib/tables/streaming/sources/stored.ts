/** What a source keeps in its part of the checkpoint: JSON with a version. */
import * as t from "io-ts";
import { SerializationError } from "../../../base/errors/lineal-error.js";
import type { Store } from "../checkpoint/store.js";

const VERSION = 1;

export const save = (store: Store, name: string, value: object): Promise<void> =>
  store.write(name, JSON.stringify({ version: VERSION, ...value }));

export async function load<A>(store: Store, name: string, codec: t.Type<A>): Promise<A | undefined> {
  const text = await store.read(name);
  if (text === undefined) return undefined;
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    // It is damaged.
  }
  const version = t.type({ version: t.number }).is(stored) ? stored.version : 0;
  if (version === VERSION && codec.is(stored)) return stored;
  if (version <= VERSION) throw damaged(`its file "${name}" cannot be read`);
  throw new SerializationError("UNSUPPORTED_FORMAT", "The checkpoint is from a newer Lineal. Upgrade to resume it.");
}

export const damaged = (problem: string): SerializationError =>
  new SerializationError(
    "INVALID_CHECKPOINT",
    `The checkpoint's record of a source is damaged: ${problem}. Restore the folder, or start again with a new one.`,
  );

/** What a source settles once, at a query's very first start. */
export async function settled<A extends object>(
  store: Store,
  codec: t.Type<A>,
  hasBegun: boolean,
  settle: () => Promise<A>,
): Promise<A> {
  const stored = await load(store, "start", codec);
  if (stored !== undefined) return stored;
  if (hasBegun) throw damaged('its file "start" is missing');
  const value = await settle();
  await save(store, "start", value);
  return value;
}
