/** What a class says about its instances as keys: when two are equal, and which comes first. */
import type { Warning } from "../../base/errors/warnings.js";
import { constructorText, storesOf } from "../closure/records/stores.js";
import { type Callable, chainOf, constructorOf } from "../closure/reflection/values.js";
import { registrationOf } from "../closure/registrations.js";
import { hiddenKeys } from "../storage/codec/fields.js";
import { entriesOf } from "../storage/codec/forms.js";
import { className, type Fields } from "./key-kinds.js";

export interface Equatable {
  equals(other: unknown): unknown;
}

export interface KeyClass {
  /** Present if `equals` decides. It gives equal instances equal values. */
  readonly hash: ((key: object) => unknown) | undefined;
  /** Only the instances of one family are handed to each other's `equals` or comparison. */
  readonly family: string;
  /** The class's own comparison, which gives anything but a number for values that have no place, such as NaN. */
  readonly compare: ((a: object, b: object) => unknown) | undefined;
  /** Whether it is a sequence, to be ordered as an array is. */
  readonly isList: boolean;
  /** All that an instance holds, for when the class has no rule. */
  fields(key: object): Fields;
  readonly ignoredEquals: Warning | undefined;
  readonly noOrder: Warning;
}

const known = new WeakMap<object, KeyClass | undefined>();

/** Undefined for a plain object. */
export function keyClassOf(key: object): KeyClass | undefined {
  const prototype = Object.getPrototypeOf(key) as object | null;
  if (prototype === Object.prototype || prototype === null) return undefined;
  if (!known.has(prototype)) known.set(prototype, isPlain(prototype) ? undefined : study(key, prototype));
  return known.get(prototype);
}

/** The `Object.prototype` of another realm, such as Jest's. */
const isPlain = (prototype: object): boolean =>
  Object.getPrototypeOf(prototype) === null && constructorOf(prototype)?.name === "Object";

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

const methodOf = (owner: object, name: string): Callable | undefined => {
  const member: unknown = Reflect.get(owner, name);
  return typeof member === "function" ? (member as Callable) : undefined;
};

function study(sample: object, prototype: object): KeyClass {
  const name = className(sample);
  const hasEquals = methodOf(prototype, "equals") !== undefined;
  const hash = hasEquals ? hashFor(sample, prototype) : undefined;
  const comparison = ["compareTo", "comparedTo", "cmp"].find((each) => methodOf(prototype, each));
  const ruler = chainOf(prototype).findLast((link) => Object.hasOwn(link, hasEquals ? "equals" : (comparison ?? "")));
  const ofClass = methodOf(Object(sample.constructor), "compare");
  return {
    hash,
    family: ruler ? className(Object.create(ruler)) : name,
    compare: comparison
      ? (a, b) => methodOf(a, comparison)!.call(a, b)
      : ofClass?.length === 2 && numberOf(sample) === undefined
        ? (a, b) => ofClass.call(a.constructor, a, b)
        : undefined,
    isList: Symbol.iterator in prototype && methodOf(prototype, "indexOf") !== undefined,
    fields: fieldsFor(sample, prototype),
    ignoredEquals:
      hasEquals && !hash && !registrationOf(sample)
        ? {
            code: "KEY_EQUALS_IGNORED",
            message:
              `Keys of the class ${name} are compared by their fields, and not by its equals method, because it has ` +
              "no hashCode method to go with that. Add one, or derive a plain key with keyBy.",
          }
        : undefined,
    noOrder: {
      code: "ORDERED_BY_FIELDS",
      message:
        `Instances of ${name} are ordered by their fields, taken in the order of the fields' names, which may not ` +
        "be the order that you mean. Sort by a number, a string or a tuple, pass a comparison (to sortWith, top, " +
        "min or max), or give the class a compareTo method or a numeric valueOf.",
    },
  };
}

/** Without `hashCode`, a number that the instance stands for will do, even one given as text. */
function hashFor(sample: object, prototype: object): KeyClass["hash"] {
  if (methodOf(prototype, "hashCode")) return (key) => methodOf(key, "hashCode")!.call(key);
  const isNumeral = typeof primitiveOf(sample) === "string" && methodOf(prototype, "toNumber") !== undefined;
  return isNumeral || numberOf(sample) !== undefined ? (key) => Number(primitiveOf(key)) : undefined;
}

function fieldsFor(sample: object, prototype: object): KeyClass["fields"] {
  const stores = storesOf(prototype);
  const mayHide = Object.keys(sample).length === 0 || chainOf(prototype).some(handsOnThis);
  return (key) => {
    const registration = registrationOf(key);
    if (registration) return { state: registration.encode(key) };
    if (!mayHide && !Object.hasOwn(key, "constructor")) return key as Fields;
    const names = [...Object.keys(key), ...(mayHide ? hiddenKeys(key) : [])];
    const fields = names.map((name) => [name, Reflect.get(key, name)] as const);
    const data = fields.filter(([name, value]) => name !== "constructor" || typeof value !== "function");
    return { ...Object.fromEntries(data), ...(mayHide && entriesOf(key, stores)) };
  };
}

/**
 * Whether a constructor passes `this` to something, as it must to hide a field. What only the methods hide is a cache,
 * which some instances have filled and others not, and is no part of a key.
 */
const handsOnThis = (link: object): boolean => /\(\s*this\s*[,)]/.test(constructorText(link));
