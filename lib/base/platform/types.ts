/** What `node:util` knows about a value. A worker has one realm, so most of it can be asked in plain JavaScript. */
type Check = (value: unknown) => boolean;

/** Whether a built-in method accepts the value, which a mere prototype cannot fake. */
const branded =
  (type: abstract new (...args: never[]) => unknown, method: (this: never, ...args: never[]) => unknown): Check =>
  (value) => {
    if (!(value instanceof type)) return false;
    try {
      method.call(value as never);
      return true;
    } catch {
      return false;
    }
  };

const getter = (owner: object, key: PropertyKey): (() => unknown) => Object.getOwnPropertyDescriptor(owner, key)!.get!;
const tagged =
  (...tags: string[]): Check =>
  (value) =>
    tags.includes(Object.prototype.toString.call(value).slice("[object ".length, -1));

const typedArrayName = getter(Object.getPrototypeOf(Uint8Array.prototype) as object, Symbol.toStringTag);
const typedArray =
  (name: string): Check =>
  (value) =>
    typedArrayName.call(value) === name;

/** What each proxy wraps. JavaScript cannot tell, so whoever runs a program notes here those that it makes. */
export const proxies = new WeakMap<object, [target: object, handler: object]>();

const isArrayBuffer = branded(ArrayBuffer, getter(ArrayBuffer.prototype, "byteLength"));
const isBooleanObject = branded(Boolean, Boolean.prototype.valueOf);
const isNumberObject = branded(Number, Number.prototype.valueOf);
const isStringObject = branded(String, String.prototype.valueOf);
const isOtherBox: Check = (value) => typeof value === "object" && tagged("BigInt", "Symbol")(value);

export const types = {
  isAnyArrayBuffer: isArrayBuffer,
  isArgumentsObject: tagged("Arguments"),
  isArrayBuffer,
  isAsyncFunction: tagged("AsyncFunction", "AsyncGeneratorFunction"),
  isBooleanObject,
  isBoxedPrimitive: (value) => [isBooleanObject, isNumberObject, isStringObject, isOtherBox].some((is) => is(value)),
  isDataView: branded(DataView, getter(DataView.prototype, "buffer")),
  isDate: branded(Date, Date.prototype.getTime),
  isFloat64Array: typedArray("Float64Array"),
  isInt32Array: typedArray("Int32Array"),
  isMap: branded(Map, Map.prototype.has),
  isModuleNamespaceObject: tagged("Module"),
  isNativeError: (value) => value instanceof Error && tagged("Error")(value),
  isNumberObject,
  isPromise: (value) => value instanceof Promise,
  isProxy: (value) => proxies.has(value as object),
  isRegExp: branded(RegExp, getter(RegExp.prototype, "source")),
  isSet: branded(Set, Set.prototype.has),
  isSharedArrayBuffer: tagged("SharedArrayBuffer"),
  isStringObject,
  isTypedArray: (value) => typedArrayName.call(value) !== undefined,
  isUint8Array: typedArray("Uint8Array"),
  isWeakMap: branded(WeakMap, WeakMap.prototype.has),
  isWeakSet: branded(WeakSet, WeakSet.prototype.has),
} satisfies Record<string, Check>;

/** What an object holds apart from its properties. Unlike in Node, the order of a map or a set counts. */
function slotsOf(value: object): unknown[] {
  if (value instanceof Map || value instanceof Set) return [...value];
  if (value instanceof RegExp || value instanceof Error) return [String(value)];
  if (value instanceof ArrayBuffer) return [...new Uint8Array(value)];
  if (Array.isArray(value)) return [value.length];
  return types.isDate(value) || types.isBoxedPrimitive(value) ? [value.valueOf()] : [];
}

export function isDeepStrictEqual(left: unknown, right: unknown): boolean {
  const assumed = new Map<object, Set<object>>();
  const equal = (a: unknown, b: unknown): boolean => {
    if (Object.is(a, b)) return true;
    if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
    if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
    if (assumed.get(a)?.has(b)) return true;
    assumed.set(a, (assumed.get(a) ?? new Set<object>()).add(b));
    const [keys, own, others] = [Object.keys(a), slotsOf(a), slotsOf(b)];
    return (
      keys.length === Object.keys(b).length &&
      own.length === others.length &&
      own.every((slot, i) => equal(slot, others[i])) &&
      keys.every((key) => Object.hasOwn(b, key) && equal(Reflect.get(a, key), Reflect.get(b, key)))
    );
  };
  return equal(left, right);
}
