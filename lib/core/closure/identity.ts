import type { Graph } from "./graph.js";

/** The name of this thread, which no other has on any machine. */
export const THREAD = Math.random().toString(36).slice(2) + Math.random().toString(36).slice(2);
let serial = 0;

/** A name that no other call gives, on any thread or machine. */
export const uniqueName = (): string => `${THREAD}-${serial++}`;

/** Where a class or prototype that was built from a wire came from. */
export interface Provenance {
  readonly graph: Graph;
  readonly at: number;
}

/** Finds a value by name for as long as something else holds it. After that nobody can tell it from a new one. */
class WeakDirectory {
  private readonly values = new Map<string, WeakRef<WeakKey>>();
  private readonly sweeper = new FinalizationRegistry<string>((name) => {
    if (this.get(name) === undefined) this.values.delete(name);
  });

  get(name: string): WeakKey | undefined {
    return this.values.get(name)?.deref();
  }

  set(name: string, value: WeakKey): void {
    this.values.set(name, new WeakRef(value));
    this.sweeper.register(value, name);
  }

  delete(name: string): void {
    this.values.delete(name);
  }
}

const names = new WeakMap<WeakKey, string>();
const provenances = new WeakMap<WeakKey, Provenance>();
const originals = new WeakDirectory();
const copies = new WeakDirectory();

/** The name under which a class, prototype or symbol is known on every thread. */
export function identityOf(value: WeakKey): string {
  let name = names.get(value);
  if (name === undefined) {
    names.set(value, (name = uniqueName()));
    originals.set(name, value);
  }
  return name;
}

export function rememberCopy(identity: string, copy: WeakKey, provenance: Provenance): void {
  names.set(copy, identity);
  provenances.set(copy, provenance);
  copies.set(identity, copy);
}

export const forgetCopy = (identity: string): void => copies.delete(identity);
export const hasIdentity = (value: WeakKey): boolean => names.has(value);
export const originalOf = (identity: string): WeakKey | undefined => originals.get(identity);
export const copyOf = (identity: string): WeakKey | undefined => copies.get(identity);
export const provenanceOf = (copy: WeakKey): Provenance | undefined => provenances.get(copy);
