import { invalidArgument } from "./invalid-argument.js";

/** A list is for `nullValue` in a read of CSV or Excel. */
export type OptionValue = string | number | boolean | readonly string[];

/** Options of a format, by Spark's names and in any case. One that is `undefined` is not set. */
export type SourceOptions = Readonly<Record<string, OptionValue | undefined>>;

/** `over` wins, however the two spell a name. */
export function mergeOptions(base: SourceOptions, over: SourceOptions = {}): SourceOptions {
  if (typeof over !== "object" || over === null || Array.isArray(over)) {
    throw invalidArgument("options", "an object such as { header: true }", over);
  }
  const replaced = new Set(Object.keys(over).map((name) => name.toLowerCase()));
  const kept = Object.entries(base).filter(([name]) => !replaced.has(name.toLowerCase()));
  return Object.fromEntries([...kept, ...Object.entries(over).filter(([, value]) => value !== undefined)]);
}

/** The `path` option, and the others. */
export function splitPath(options: SourceOptions): [path: string | undefined, rest: SourceOptions] {
  const path = Object.entries(options).find(([name]) => name.toLowerCase() === "path")?.[1];
  return [path?.toString(), mergeOptions(options, { path: undefined })];
}

export const asText = (options: SourceOptions): Record<string, string> =>
  Object.fromEntries(Object.entries(options).map(([name, value]) => [name, String(value)]));

export const isDatabase = (format: string): boolean => format.toLowerCase() === "jdbc";
