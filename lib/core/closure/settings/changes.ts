/** The steps that bring an executor's copy of something into the driver's state. */
import { types } from "node:util";
import { noteReplacement } from "../modules/loading.js";
import { assignVariable } from "../reflection/debugger.js";
import type { Callable } from "../reflection/values.js";
import { itemsOf, scopesOf, spell } from "../reflection/contents.js";

export type Change = { readonly owner: object } & (
  | { readonly kind: "property"; readonly key: string | symbol; readonly descriptor: PropertyDescriptor | undefined }
  | { readonly kind: "prototype"; readonly prototype: object | null }
  | { readonly kind: "items"; readonly items: readonly unknown[] }
  /** An entry of a WeakMap. It is absent if `entry` has only the key. */
  | { readonly kind: "weak"; readonly entry: readonly [key: object, value?: unknown] }
  | { readonly kind: "variable"; readonly depth: number; readonly name: string; readonly value: unknown }
);

/** Makes a change, and gives the one that takes it back. */
export function apply(change: Change): Change {
  const { owner } = change;
  switch (change.kind) {
    case "property": {
      // A package's private symbols differ from one copy to the next.
      const key = Reflect.ownKeys(owner).find((own) => spell(own) === spell(change.key)) ?? change.key;
      const descriptor = Object.getOwnPropertyDescriptor(owner, key);
      // What is added stays configurable, so that it can be taken back.
      const configurable = descriptor?.configurable ?? true;
      if (change.descriptor) Object.defineProperty(owner, key, { ...change.descriptor, configurable });
      else Reflect.deleteProperty(owner, key);
      noteReplacement(descriptor?.value, change.descriptor?.value);
      return { ...change, descriptor };
    }
    case "prototype": {
      const prototype = Object.getPrototypeOf(owner) as object | null;
      Object.setPrototypeOf(owner, change.prototype);
      return { ...change, prototype };
    }
    case "items": {
      const items = [...itemsOf(owner)!];
      refill(owner, change.items);
      return { ...change, items };
    }
    case "weak": {
      const map = owner as WeakMap<object, unknown>;
      const [key, value] = change.entry;
      const entry = map.has(key) ? ([key, map.get(key)] as const) : ([key] as const);
      if (change.entry.length > 1) map.set(key, value);
      else map.delete(key);
      return { ...change, entry };
    }
    case "variable": {
      const { depth, name } = change;
      const value = scopesOf(owner)[depth]!.object[name];
      assignVariable(owner as Callable, depth, name, change.value);
      return { ...change, value };
    }
  }
}

function refill(collection: object, items: readonly unknown[]): void {
  if (Array.isArray(collection)) collection.splice(0, Infinity, ...items);
  else if (types.isSet(collection)) {
    Set.prototype.clear.call(collection);
    for (const item of items) Set.prototype.add.call(collection, item);
  } else {
    Map.prototype.clear.call(collection);
    for (let i = 0; i < items.length; i += 2) Map.prototype.set.call(collection, items[i], items[i + 1]);
  }
}
