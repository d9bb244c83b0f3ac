import { onDemand } from "../on-demand.js";
import type { FolderFilter } from "./contract.js";

const picomatch = onDemand<typeof import("picomatch")>(module, "picomatch");

export const SEPARATOR = process.platform === "win32" ? /[\\/]/ : /\//;
const WILDCARD = /[*?[{]/;

/** A pattern over the names below a folder. Matching a folder selects all that it holds. */
export interface Glob {
  /** The part before the first wildcard, as it was written. */
  readonly base: string;
  readonly enter: FolderFilter;
  /** How many of a file's leading names the pattern accounts for, or -1 if the file is not selected. */
  match(names: readonly string[]): number;
}

/** The globs that a path stands for: none without a wildcard, and several for a choice such as `{a/b,c}`. */
export function parseGlobs(path: string): Glob[] {
  if (!WILDCARD.test(path)) return [];
  const choice = /\{([^{}]*\/[^{}]*)\}/.exec(path);
  if (choice === null) return [compile(path)];
  const [before, after] = [path.slice(0, choice.index), path.slice(choice.index + choice[0].length)];
  return choice[1]!.split(",").flatMap((option) => {
    const chosen = before + option + after;
    return WILDCARD.test(chosen) ? parseGlobs(chosen) : [compile(chosen)];
  });
}

/** Tests one name. A name that equals the pattern matches too, since `[1]` is a fair part of a folder's name. */
export function nameMatcher(pattern: string): (name: string) => boolean {
  if (!WILDCARD.test(pattern)) return (name) => name === pattern;
  const options = { dot: true, nonegate: true, noextglob: true, posix: true };
  const matches = picomatch()(pattern.replace(/[()|]/g, "\\$&"), options);
  return (name) => name === pattern || matches(name);
}

function compile(path: string): Glob {
  const parts = path.replace(/\/+$/, "").split(SEPARATOR);
  const first = parts.findIndex((part) => WILDCARD.test(part)); // -1 takes the last name as the pattern.
  const steps = parts
    .slice(first)
    .filter((part) => part !== "" && part !== ".")
    .map((part) => (part === "**" ? part : nameMatcher(part)));

  /** As `match`, from a given step and name on. `whenShort` is the answer if the names run out first. */
  const walk = (names: readonly string[], step: number, at: number, whenShort: number): number => {
    const test = steps[step];
    if (test === undefined) return at;
    if (at === names.length) return whenShort;
    if (test !== "**") return test(names[at]!) ? walk(names, step + 1, at + 1, whenShort) : -1;
    const here = walk(names, step + 1, at, whenShort);
    return here >= 0 ? here : walk(names, step, at + 1, whenShort);
  };
  const fixed = parts.slice(0, first);
  return {
    base: fixed.length === 0 ? "." : `${fixed.join("/")}/`,
    enter: (names) => walk(names, 0, 0, 0) >= 0,
    match: (names) => walk(names, 0, 0, -1),
  };
}
