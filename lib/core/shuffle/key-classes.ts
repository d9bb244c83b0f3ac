/** What a class says about its instances as keys: when two are equal, and which comes first. */
import type { Warning } from "../../base/errors/warnings.js";
import { constructorText, storesOf } from "../closure/records/stores.js";
import { chainOf, constructorOf } from "../closure/reflection/values.js";
import { registrationOf } from "../closure/registrations.js";
import { hiddenKeys } from "../storage/codec/fields.js";
import { entriesOf } from "../storage/codec/forms.js";
import { doubtAbout, type Equality, equalityOf, methodOf, numberOf } from "./key-equality.js";
import { className, type Fields } from "./key-kinds.js";

export interface KeyClass {
  /** Present if the class decides which instances are equal. */
  readonly equality: Equality | undefined;
  /** Only the instances of one family are handed to each other's `equals` or comparison. */
  readonly family: string;
  /** The class's own comparison, which gives anything but a number for values that have no place, such as NaN. */
  readonly compare: ((a: object, b: object) => unknown) | undefined;
  /** Whether it is a sequence, to be ordered as an array is. */
  readonly isList: boolean;
  /** All that an instance holds, for when the class has no rule. */
  fields(key: object): Fields;
  /** A reason to distrust a comparison of its fields. */
  readonly doubt: Warning | undefined;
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

function study(sample: object, prototype: object): KeyClass {
  const name = className(sample);
  const equality = equalityOf(sample, prototype);
  const comparison =
    ["compareTo", "comparedTo", "cmp"].find((each) => methodOf(prototype, each)) ??
    (numberOf(sample) === undefined && comparesItself(sample) ? "compare" : undefined);
  const rule = equality?.method ?? (methodOf(prototype, "equals") ? "equals" : comparison);
  const ruler = rule && chainOf(prototype).findLast((link) => Object.hasOwn(link, rule));
  const ofClass = methodOf(Object(sample.constructor), "compare");
  return {
    equality,
    family: ruler ? className(Object.create(ruler)) : name,
    compare: comparison
      ? (a, b) => methodOf(a, comparison)!.call(a, b)
      : ofClass?.length === 2 && numberOf(sample) === undefined
        ? (a, b) => ofClass.call(a.constructor, a, b)
        : undefined,
    isList: Symbol.iterator in prototype && ("indexOf" in prototype || "length" in sample),
    fields: fieldsFor(sample, prototype),
    doubt: equality || registrationOf(sample) ? undefined : doubtAbout(name, sample, prototype),
    noOrder: {
      code: "ORDERED_BY_FIELDS",
      message:
        `Instances of ${name} are ordered by their fields, taken in the order of the fields' names, which may not ` +
        "be the order that you mean. Sort by a number, a string or a tuple, pass a comparison (to sortWith, top, " +
        "min or max), or give the class a compareTo method or a numeric valueOf.",
    },
  };
}

/** The name `compare` has many uses. It is an order if it takes one other value, and finds an instance level with itself. */
function comparesItself(sample: object): boolean {
  const compare = methodOf(sample, "compare");
  try {
    return compare?.length === 1 && compare.call(sample, sample) === 0;
  } catch {
    return false;
  }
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
