/** The classes for which this thread has been told how their instances travel. records/register-class.ts fills it. */
import type { Shipped } from "./shipped.js";

export interface Registration {
  /** The same on every thread. */
  readonly id: string;
  readonly encode: (instance: object) => unknown;
  readonly decode: (state: unknown) => object;
  /** Reviving this makes the same registration on another thread. */
  readonly shipped: Shipped<unknown>;
  /** A captured instance as its state; or undefined for one of the class's own constants, which travel with it. */
  ship(instance: object, role: string): Shipped<unknown> | undefined;
}

const byPrototype = new WeakMap<object, Registration>();
const byId = new Map<string, Registration>();

export function addRegistration(prototype: object, registration: Registration): void {
  byPrototype.set(prototype, registration);
  byId.set(registration.id, registration);
}

/** That of the value's very class. A subclass may have more to it, and needs its own. */
export const registrationOf = (value: object): Registration | undefined =>
  byId.size === 0 ? undefined : byPrototype.get(Object.getPrototypeOf(value));

export const registrationWithId = (id: string): Registration | undefined => byId.get(id);
