import { createHash } from "node:crypto";
import { inspect } from "node:util";
import { ClosureError, LinealError, SerializationError, UsageError } from "../../../base/errors/lineal-error.js";
import { unavailable } from "../classes.js";
import { type Callable, isObject, sourceOf } from "../reflection/values.js";
import { addRegistration, type Registration, registrationWithId } from "../registrations.js";
import { remote } from "../remote.js";
import { revive } from "../revive.js";
import { ship } from "../ship.js";
import type { Shipped, Wire } from "../shipped.js";

/** How the instances of a class become data that can travel, and how that data becomes an instance again. */
export interface ClassEncoding<T, State> {
  /** Gives anything that a record may hold. Equal instances must give equal states, since keys are compared by them. */
  readonly encode: (instance: T) => State;
  readonly decode: (state: State) => T;
}

type Class<T = object> = { readonly prototype: T; readonly name: string };
type Encoding = ClassEncoding<object, unknown>;

/** By prototype, the registrations that the program made on this thread. Each function packs its own as it is now. */
const own = new Map<object, () => Shipped<unknown>>();
const ownIds = new Set<string>();

/** What every job must bring to its executors. */
export const shipRegistrations = (): Shipped<unknown>[] => [...own.values()].map((shipNow) => shipNow());

const TRAVELS_ALREADY = /^(?:Object|Function|Array|Date|Map|Set|Buffer|\w+\d(?:Clamped)?Array)$/;

/**
 * Says how the instances of a class travel, for a class with `#private` fields or other state that Lineal cannot copy.
 * It applies to records, keys, captured variables, broadcasts and checkpoints, in every session, from now on. Call it
 * on the driver only: both functions are sent to the executors. A subclass needs a registration of its own.
 *
 * @example
 * class Money {
 *   #cents: number;
 *   constructor(cents: number) {
 *     this.#cents = cents;
 *   }
 *   get cents(): number {
 *     return this.#cents;
 *   }
 * }
 * registerClass(Money, { encode: (money) => money.cents, decode: (cents) => new Money(cents) });
 * (await session.parallelize([new Money(250)]).first()).cents; // 250
 */
export function registerClass<T extends object, State>(type: Class<T>, encoding: ClassEncoding<T, State>): void {
  if (typeof type !== "function" || !isObject((type as Class).prototype)) throw misuse("a class first", type);
  const { name } = type as Class;
  if (TRAVELS_ALREADY.test(name) && Reflect.get(globalThis, name) === type)
    throw misuse("a class that does not travel already", type);
  if (typeof encoding?.encode !== "function" || typeof encoding.decode !== "function")
    throw misuse("the functions { encode, decode }", encoding);
  register(type, encoding as unknown as Encoding); // The registry hands each function only what the other gave or took.
}

const misuse = (needed: string, given: unknown): UsageError =>
  new UsageError("INVALID_ARGUMENT", `registerClass needs ${needed}, but got ${inspect(given, { depth: 0 })}.`);

/** The classes whose own code is being packed, and the instances whose states are. */
const packing = new Set<object>();

function whilePacking<R>(value: object, work: () => R): R {
  packing.add(value);
  try {
    return work();
  } finally {
    packing.delete(value);
  }
}

function register(type: Class, encoding: Encoding): void {
  const id = idFor(type, encoding);
  const shipNow = (): Shipped<unknown> => shipRegistration(id, type, encoding);
  shipNow();
  addRegistration(type.prototype, registrationFor(id, type, encoding));
  own.set(type.prototype, shipNow);
  ownIds.add(id);
}

/**
 * The same program gives the same ids each time that it runs, so it reads an earlier run's checkpoint with its own
 * class. Any other program gets a copy of the class that wrote it.
 */
function idFor({ name }: Class, { encode, decode }: Encoding): string {
  const code = createHash("sha256")
    .update(`${sourceOf(encode as Callable)}\0${sourceOf(decode)}`)
    .digest("base64url");
  let serial = 0;
  while (ownIds.has(`${name}:${code}:${serial}`)) serial++;
  return `${name}:${code}:${serial}`;
}

const shipRegistration = (id: string, type: Class, encoding: Encoding): Shipped<unknown> =>
  whilePacking(type, () => registering(id, ship({ type, encoding }, `the encoding of ${type.name}`)));

/** A task that runs on the driver's own thread may have a copy of the class, but leaves the program's as it is. */
export const registering = remote(module, (id: string, { type, encoding }: { type: Class; encoding: Encoding }) => {
  const [registration, original] = [registrationFor(id, type, encoding), ownIds.has(id) && registrationWithId(id)];
  if (!own.has(type.prototype)) addRegistration(type.prototype, original || registration);
  return registration;
});

export const decodingInstance = remote(module, (id: string, state: unknown) => registrationWithId(id)!.decode(state));

/** Makes the registration that came with some stored records. */
export const adoptRegistration = (wire: Wire): Registration => revive<Registration>(wire, unavailable);

function registrationFor(id: string, type: Class, encoding: Encoding): Registration {
  const guarded =
    <A, B>(step: string, f: (value: A) => B) =>
    (value: A): B => {
      try {
        return f.call(encoding, value);
      } catch (cause) {
        if (cause instanceof LinealError) throw cause;
        throw new SerializationError(
          "ENCODING_FAILED",
          `The ${step} function that was registered for ${type.name} threw: ${String(cause)}`,
          { cause },
        );
      }
    };
  const [encode, decode] = [guarded("encode", encoding.encode), guarded("decode", encoding.decode)];
  return {
    id,
    encode,
    decode(state) {
      const instance = decode(state);
      if (isObject(instance) && !(instance instanceof Promise)) return instance;
      throw misuse(`a decode function that returns an instance of ${type.name}`, instance);
    },
    get shipped() {
      return shipRegistration(id, type, encoding);
    },
    ship(instance, role) {
      if (packing.has(type)) return undefined;
      if (packing.has(instance)) {
        throw new ClosureError(
          "UNSHIPPABLE_VALUE",
          `Cannot send ${role} to the executors: the encoded state of an instance of ${type.name} holds the instance itself. Leave that reference out, and restore it in decode.`,
        );
      }
      return whilePacking(instance, () => decodingInstance(id, ship(encode(instance), role)));
    },
  };
}
