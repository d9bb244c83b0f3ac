import { types } from "node:util";
import { itemsOf } from "../reflection/contents.js";

/**
 * Remembers what some values hold, to tell later whether any has changed. That takes a small part of the time of a
 * comparison, so it is all that a job pays while nobody touches a package.
 */
export class Witness {
  private readonly checks: (() => boolean)[] = [];

  get isUnchanged(): boolean {
    return this.checks.every((check) => check());
  }

  /** Watches whatever `read` gives. */
  watch(read: () => readonly unknown[]): void {
    const before = [...read()];
    this.checks.push(() => isSameList(before, read()));
  }

  /** Watches an object's items, properties and prototype. */
  watchObject(owner: object): void {
    if (types.isProxy(owner) || types.isModuleNamespaceObject(owner)) return;
    if (itemsOf(owner)) this.watch(() => itemsOf(owner)!);
    if (Array.isArray(owner)) return;
    const prototype: unknown = Object.getPrototypeOf(owner);
    this.checks.push(() => Object.getPrototypeOf(owner) === prototype);
    this.watchProperties(owner);
  }

  /** Watches some of an object's properties, or else all of them and their number. */
  watchProperties(owner: object, only?: readonly PropertyKey[]): void {
    const keys = only ?? Reflect.ownKeys(owner);
    const watched = typeof owner === "function" ? keys.filter((key) => key !== "arguments" && key !== "caller") : keys;
    const descriptors = watched.map((key) => Object.getOwnPropertyDescriptor(owner, key));
    const isSame = (key: PropertyKey, index: number): boolean => {
      const was = descriptors[index];
      // Reading a value is several times as quick as getting its descriptor.
      if (was?.value !== undefined) return Object.is(was.value, (owner as Record<PropertyKey, unknown>)[key]);
      const now = Object.getOwnPropertyDescriptor(owner, key);
      return !was === !now && now?.value === undefined && was?.get === now?.get;
    };
    this.checks.push(() => (!!only || Reflect.ownKeys(owner).length === keys.length) && watched.every(isSame));
  }
}

const isSameList = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
