import { isProxy } from "node:util/types";
import { warn } from "../../../base/errors/warnings.js";

export const isEnumerable = (object: object, key: PropertyKey): boolean =>
  Object.prototype.propertyIsEnumerable.call(object, key);

/** The fields that `Object.keys` passes over, getters among them. A hidden function is left behind. */
export const hiddenKeys = (object: object): string[] =>
  Object.getOwnPropertyNames(object).filter((name) => {
    if (isEnumerable(object, name)) return false;
    const { value } = Object.getOwnPropertyDescriptor(object, name)!;
    if (typeof value !== "function") return true;
    // Nothing is lost with a method that was only bound to its instance.
    if (name !== "constructor" && value.name !== `bound ${name}`) warnOfLoss(name);
    return false;
  });

/** A Proxy is stored as the fields that it lists, and its handler stays behind. */
export function warnIfProxy(object: object): void {
  if (!isProxy(object)) return;
  warn({
    code: "RECORD_STATE_LOST",
    message:
      "A record holds a Proxy. Only the fields that it lists travel with it, and not what its handler computes. " +
      "Copy what you need into a plain object, or make the Proxy in the function that uses it.",
  });
}

const warnOfLoss = (name: string): void =>
  warn({
    code: "RECORD_STATE_LOST",
    message:
      `A record has a function of its own, "${name}", which is not enumerable and does not travel with it. Make it ` +
      "a method of a class, or say how the record travels with registerClass.",
  });
