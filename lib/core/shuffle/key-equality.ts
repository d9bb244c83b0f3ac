/** Finds a class's own rule for when two of its instances are the same key. */
import type { Warning } from "../../base/errors/warnings.js";
import { concealmentOf } from "../closure/records/concealment.js";
import { type Callable, chainOf, constructorOf, ownFunctions, sourceOf } from "../closure/reflection/values.js";

export interface Equality {
  /** The name of the method that decides. */
  readonly method: string | symbol;
  equals(a: object, b: object): boolean;
  /** Gives equal instances equal values. */
  hash(key: object): unknown;
}

export const methodOf = (owner: object, name: PropertyKey): Callable | undefined => {
  const member: unknown = Reflect.get(owner, name);
  return typeof member === "function" ? (member as Callable) : undefined;
};

/** The number that `valueOf` gives, as it does for dates, durations and amounts. Big-number classes give text. */
export function numberOf(key: object): number | bigint | undefined {
  const primitive = primitiveOf(key);
  return typeof primitive === "number" || typeof primitive === "bigint" ? primitive : undefined;
}

function primitiveOf(key: object): unknown {
  try {
    const convert: unknown = Reflect.get(key, Symbol.toPrimitive);
    return typeof convert === "function" ? convert.call(key, "number") : key.valueOf();
  } catch {
    return undefined; // Temporal's classes throw, so that nobody compares them with `<`.
  }
}

/** The names of the two methods: the usual ones, those of Effect 4, and those of Effect 3. */
const PROTOCOLS = [
  ["equals", "hashCode"],
  ["~effect/Equal", "~effect/Hash"],
  [Symbol.for("effect/Equal"), Symbol.for("effect/Hash")],
] as const;

export function equalityOf(sample: object, prototype: object): Equality | undefined {
  const protocol = PROTOCOLS.find((names) => names.every((name) => methodOf(prototype, name)));
  if (protocol && (protocol[0] === "equals" || !onlyWraps(prototype, protocol[0])))
    return equality(protocol[0], (key) => methodOf(key, protocol[1])!.call(key));
  if (!methodOf(prototype, "equals")) return undefined;
  // Without `hashCode`, a number that the instance stands for will do, even one given as text.
  const isNumeral = typeof primitiveOf(sample) === "string" && methodOf(prototype, "toNumber") !== undefined;
  return isNumeral || numberOf(sample) !== undefined
    ? equality("equals", (key) => Number(primitiveOf(key)))
    : undefined;
}

const equality = (method: string | symbol, hash: Equality["hash"]): Equality => ({
  method,
  hash,
  equals: (a, b) => Boolean(methodOf(a, method)!.call(a, b)),
});

/**
 * Effect's Option, Either and Data compare their fields, but some objects among those by identity, which no copy
 * keeps. Comparing the fields by value is what they stand for.
 */
const onlyWraps = (prototype: object, method: PropertyKey): boolean =>
  "_op" in prototype || sourceOf(methodOf(prototype, method)!).includes("Object.keys(this)");

/** Why comparing the fields of a class that has no rule may not be what its author means. */
export function doubtAbout(name: string, sample: object, prototype: object): Warning | undefined {
  if (concealmentOf(sample).isInspectable) {
    return {
      code: "KEY_STATE_IGNORED",
      message:
        `Keys of the class ${name} are compared without their #private fields, so keys that differ may count as ` +
        "one. Use registerClass, or derive a plain key with keyBy.",
    };
  }
  if (methodOf(prototype, "equals")) {
    return {
      code: "KEY_EQUALS_IGNORED",
      message:
        `Keys of the class ${name} are compared by their fields, and not by its equals method, because it has ` +
        "no hashCode method to go with that. Add one, or derive a plain key with keyBy.",
    };
  }
  const field = lazyFieldOf(prototype);
  if (field === undefined) return undefined;
  return {
    code: "KEY_HOLDS_CACHE",
    message:
      `Keys of the class ${name} are compared by their fields, but a method fills the field "${field}" on first use. ` +
      "So a key that has been used differs from one that has not. Give the class equals and hashCode, or derive a " +
      "plain key with keyBy.",
  };
}

/** `this.x ??= …`, `this.x || (this.x = …)` and `if (!this.x) this.x = …`, with their variants. */
const FILLS_ONCE =
  /this\.([\w$]+)\s*(?:(?:\?\?|\|\|)(?:=|\s*\(this\.\1\s*=[^=])|(?:===?\s*(?:undefined|null|void 0)\s*)?\)\s*\{?\s*this\.\1\s*=[^=])/;

const lazyFieldOf = (prototype: object): string | undefined =>
  chainOf(prototype)
    .flatMap((link) => ownFunctions(link).filter(([, method]) => method.length === 0 && method !== constructorOf(link)))
    .map(([, method]) => FILLS_ONCE.exec(sourceOf(method))?.[1])
    .find((field) => field !== undefined);
