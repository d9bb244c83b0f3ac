/** Follows the members that a function's text names, without running any of the program's getters. */
import { types } from "node:util";
import { chainOf, isObject, ownValue } from "../reflection/values.js";
import type { Effect } from "../syntax/effects.js";
import { isNamespace } from "./namespaces.js";

export function memberOf(owner: object, key: string): unknown {
  const holder = chainOf(owner).find((link) => Object.hasOwn(link, key));
  return holder && ownValue(holder, key);
}

const exportOf = (owner: object, key: string): unknown =>
  isNamespace(owner) ? Reflect.get(owner, key) : types.isProxy(owner) ? undefined : memberOf(owner, key);

/** Gives undefined where only a task can know the value. */
export const valueAt = (start: unknown, path: Effect["path"]): unknown =>
  path.reduce((at, key) => (isObject(at) && key !== undefined ? exportOf(at, key) : undefined), start);
