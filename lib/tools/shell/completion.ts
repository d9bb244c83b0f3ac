/** What could follow the cursor. Nothing here runs a job, or any code that changes something. */

import { DataFrame } from "../../tables/dataframe/dataframe.js";
import { declaredNames, peek } from "./evaluation.js";
import { type Completion, starting } from "./grammar.js";

const NAME = "[\\p{L}_$][\\p{L}\\p{N}_$]*";
const PATH = `(?<![\\p{L}\\p{N}_$.])${NAME}(?:\\s*\\??\\.${NAME})*`;
const MEMBER = new RegExp(`(${PATH})\\s*\\??\\.(${NAME})?$`, "u");
const GLOBAL = new RegExp(`(?<![\\p{L}\\p{N}_$.])(${NAME})$`, "u");
/** Text that has been opened in a call on some path, as in `trips.select("fare", "zo`. */
const COLUMN = new RegExp(`(${PATH})\\.${NAME}\\([^\\n]*(?<=[(,]\\s*)["']([^"'\\n]*)$`, "u");
/** The methods that every object has, and those that are for Lineal alone. */
const HIDDEN = /^(?:constructor|draft|query|context|\$lineal.*|__.*)$/;

function membersOf(value: unknown): string[] {
  const names: string[] = [];
  for (let at = Object(value) as object | null; at && at !== Object.prototype; at = Reflect.getPrototypeOf(at)) {
    const isList = Array.isArray(at) || ArrayBuffer.isView(at) || at instanceof String;
    // Listing the elements of a long array would take long, and none of them is a name.
    if (isList && (at as ArrayLike<unknown>).length > 0) names.push("length");
    else names.push(...Object.getOwnPropertyNames(at));
  }
  return names.filter((name) => /^[\p{L}_$]/u.test(name) && !HIDDEN.test(name));
}

export async function completeCode(before: string): Promise<Completion> {
  const [, frame, column] = COLUMN.exec(before) ?? [];
  const [receiver] = (frame === undefined ? undefined : await peek(frame)) ?? [];
  if (receiver instanceof DataFrame) return starting(column!, receiver.query.isReady ? receiver.columns : []);

  const [, path, member = ""] = MEMBER.exec(before) ?? [];
  if (path !== undefined) return starting(member, membersOf((await peek(path))?.[0]));
  const [, name] = GLOBAL.exec(before) ?? [];
  return name === undefined ? starting("", []) : starting(name, [...declaredNames(), ...membersOf(globalThis)]);
}

/** The value that the cursor is on, if it is a name or a path. */
export function valueAt(code: string, cursor: number): Promise<[unknown] | undefined> {
  const text = code.slice(0, cursor).replace(/\($/, "") + /^[\p{L}\p{N}_$]*/u.exec(code.slice(cursor))![0];
  const path = new RegExp(`${PATH}$`, "u").exec(text)?.[0];
  return path === undefined ? Promise.resolve(undefined) : peek(path);
}
