/** Where the instances of a class keep what a loop over their fields does not show. */
import { onDemand } from "../../../base/on-demand.js";
import type { Ancestor } from "../packing/ancestry.js";
import { ownValue, sourceOf } from "../reflection/values.js";
import { constructorText, type Stores, storesOf } from "./stores.js";

const ancestry = onDemand<typeof import("../packing/ancestry.js")>(module, "../packing/ancestry.js");

export interface Concealment {
  /** The fields that are not enumerable, or that are named by symbols. */
  readonly hidden: readonly (string | symbol)[];
  readonly stores: Stores;
  /** Whether they have `#private` fields that the inspector can read, and that no compiler has rewritten. */
  readonly isInspectable: boolean;
  readonly changesPrivate: boolean;
  /** A package's value, such as a date, whose `toJSON` says all that it stands for. Its parts may be caches. */
  readonly isValue: boolean;
}

const known = new WeakMap<object, Concealment>();

/** The first instance of a class stands for all of them. */
export function concealmentOf(instance: object): Concealment {
  const prototype = (Object.getPrototypeOf(instance) as object | null) ?? Object.prototype;
  let concealment = known.get(prototype);
  if (!concealment) known.set(prototype, (concealment = study(instance, prototype)));
  return concealment;
}

function study(sample: object, prototype: object): Concealment {
  const shown = new Set<PropertyKey>(Object.keys(sample));
  const { classes } = ancestry().ancestryOf(prototype);
  return {
    // An error's stack is costly to read for the first time.
    hidden: Reflect.ownKeys(sample).filter((key) => !shown.has(key) && key !== "stack" && isData(sample, key)),
    stores: storesOf(prototype),
    isInspectable: classes.some(({ privacy }) => privacy === "native"),
    changesPrivate: classes.some(changesPrivate),
    isValue: prototype === URL.prototype || (classes[0]?.fromPackage === true && isValue(sample)),
  };
}

const isData = (owner: object, key: PropertyKey): boolean => typeof ownValue(owner, key) !== "function";

const PRIVATE_WRITE = new RegExp(
  [
    /\.#[\w$]+(?:\.[\w$]+|\[[^\]]*\])*\s*(?:\+\+|--|[-+*/%&|^]?=(?!=))/,
    /(?:\+\+|--)\s*this\.#/,
    /\.#[\w$.]+\.(?:push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)\(/,
    // As TypeScript, Babel and esbuild compile it for older targets.
    /PrivateFieldSet|__private(?:Set|Wrapper)/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

const writesIn = (text: string): number => text.match(PRIVATE_WRITE)?.length ?? 0;

const changesPrivate = ({ constructor, privacy }: Ancestor): boolean =>
  privacy !== undefined && writesIn(sourceOf(constructor)) > writesIn(constructorText(constructor.prototype));

function isValue(sample: { equals?: unknown; toJSON?: unknown }): boolean {
  if (typeof sample.equals !== "function" || typeof sample.toJSON !== "function" || Symbol.iterator in sample)
    return false;
  try {
    const text: unknown = sample.toJSON();
    return typeof text === "string" || text === null; // An invalid date gives null.
  } catch {
    return false;
  }
}
