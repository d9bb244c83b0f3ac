import type { Json, JsonObject } from "./json-value.js";

type Finder = (object: JsonObject) => Json;

/** Beyond this, an object is likely to lack most of the names, and going through its keys beats asking for each. */
const MANY_NAMES = 200;

/** For each name, a function that gives that member of an object, or null. With `anyCase`, an exact key still wins. */
export function memberFinders(names: readonly string[], anyCase: boolean): Finder[] {
  return names.length > MANY_NAMES ? byKeys(names, anyCase) : byLookUp(names, anyCase);
}

function byLookUp(names: readonly string[], anyCase: boolean): Finder[] {
  const known = new Set(names);
  return names.map((name) => {
    const inherited = name in Object.prototype;
    const lower = name.toLowerCase();
    return (object) => {
      const value = inherited && !Object.hasOwn(object, name) ? undefined : object[name];
      if (value !== undefined || !anyCase) return value ?? null;
      for (const key in object) {
        if (key.length === name.length && key.toLowerCase() === lower && !known.has(key)) return object[key]!;
      }
      return null;
    };
  });
}

function byKeys(names: readonly string[], anyCase: boolean): Finder[] {
  const positions = new Map(names.map((name, position) => [name, position]));
  const byLowerCase = new Map(anyCase ? names.map((name, position) => [name.toLowerCase(), position]) : []);
  const members = new Array<Json | undefined>(names.length);
  let current: JsonObject | undefined;
  const spread = (object: JsonObject): void => {
    current = object;
    members.fill(undefined);
    for (const key in object) {
      const exact = positions.get(key);
      const position = exact ?? byLowerCase.get(key.toLowerCase());
      if (position !== undefined && (position === exact || members[position] === undefined)) {
        members[position] = object[key];
      }
    }
  };
  return names.map((name) => {
    const position = positions.get(name)!;
    return (object) => {
      if (object !== current) spread(object);
      return members[position] ?? null;
    };
  });
}
