import { arrayType, BOOLEAN, INT, STRING } from "../../../columns/types.js";
import { lengthOf, offsetOf, positionOf } from "../code-points.js";
import { define, fail, type FunctionDefinition, maybe, remembering, staged } from "../definition.js";
import { int, string, withDefault } from "../parameters.js";
import { checkBytes } from "../size-limits.js";
import { compileJavaRegex, type JavaRegex, type Match } from "./search.js";

/** Gives each call its own memory of the last pattern. */
const compiling =
  <A extends unknown[], R>(kernel: (text: string, regex: JavaRegex, ...more: A) => R) =>
  (): ((text: string, pattern: string, ...more: A) => R) => {
    const compile = remembering(compileJavaRegex);
    return (text, pattern, ...more) => kernel(text, compile(pattern), ...more);
  };

const firstMatch = (text: string, regex: JavaRegex): Match | null => regex.find(text, 0, 0);

/** Well under what a match takes, since the matches are soon garbage. */
const MATCH_BYTES = 48;

function allMatches(text: string, regex: JavaRegex): Match[] {
  const matches: Match[] = [];
  for (let match = firstMatch(text, regex); match;) {
    checkBytes(matches.push(match) * MATCH_BYTES, "Matching a regular expression");
    const end = match.index + match[0].length;
    const skipped = match[0] !== "" ? 0 : (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
    match = regex.find(text, end + skipped, end);
  }
  return matches;
}

function groupOf(match: Match, regex: JavaRegex, group: number): string {
  if (regex.groups[group] !== undefined) return regex.captured(match, group) ?? "";
  const count = regex.groups.length - 1;
  fail("INVALID_PARAMETER_VALUE", `There is no group ${group} in a regular expression that has ${count}.`);
}

/** Splits Java's replacement text into plain text and the numbers of groups: `$1`, `${name}`, and `\$` for a dollar. */
function replacementParts(replacement: string, { groups, names }: JavaRegex): (string | number)[] {
  const invalid = (reason: string): never =>
    fail("INVALID_REGEXP_REPLACE", `The replacement '${replacement}' ${reason}.`);
  return Array.from(replacement.matchAll(/[^\\$]+|\\(.)|\$(\d+)|\$\{(\w+)\}|[\\$]/gs)).flatMap(
    ([whole, plain, digits, name]) => {
      if (name !== undefined) return names.get(name) ?? invalid(`names a group that the pattern lacks`);
      if (whole === "$" || whole === "\\") invalid(`has a stray ${whole}; write \\${whole} for the character itself`);
      if (digits === undefined) return plain ?? whole;
      // As many digits as still name a group.
      let length = 1;
      while (length < digits.length && Number(digits.slice(0, length + 1)) < groups.length) length++;
      return [Number(digits.slice(0, length)), digits.slice(length)];
    },
  );
}

function replacer(): (text: string, pattern: string, replacement: string, position: number) => string {
  const prepare = remembering((pattern: string) => {
    const regex = compileJavaRegex(pattern);
    return { regex, partsOf: remembering((replacement: string) => replacementParts(replacement, regex)) };
  });
  return (text, pattern, replacement, position) => {
    if (position < 1)
      fail("INVALID_PARAMETER_VALUE", `The position given to regexp_replace counts from 1; it cannot be ${position}.`);
    if (position > 1 && position > lengthOf(text)) return text;
    const { regex, partsOf } = prepare(pattern);
    const start = offsetOf(text, position - 1);
    const tail = text.slice(start);
    let [result, copied] = [text.slice(0, start), 0];
    for (const match of allMatches(tail, regex)) {
      result += tail.slice(copied, match.index);
      for (const part of partsOf(replacement)) result += typeof part === "string" ? part : groupOf(match, regex, part);
      checkBytes(result.length, "regexp_replace");
      copied = match.index + match[0].length;
    }
    return result + tail.slice(copied);
  };
}

/** Java's `split`. A limit that is not positive means none. */
export function split(text: string, regex: JavaRegex, limit: number): string[] {
  const parts: string[] = [];
  let start = 0;
  for (const { index, 0: separator } of allMatches(text, regex)) {
    if (parts.length === limit - 1 || (regex.isEmpty && index === text.length)) break;
    if (index === 0 && separator === "") continue;
    parts.push(text.slice(start, index));
    start = index + separator.length;
  }
  return [...parts, text.slice(start)];
}

export const regexes: FunctionDefinition[] = [
  define(
    "rlike regexp regexp_like",
    "Whether a Java regular expression matches anywhere in a string.",
    staged(
      [string, string],
      BOOLEAN,
      compiling((text, regex) => regex.test(text)),
    ),
  ),
  define(
    "regexp_extract",
    "A group of the first match, the first group by default, or an empty string.",
    staged(
      [string, string, withDefault(int, 1)],
      STRING,
      compiling((text, regex, group: number) => {
        const match = firstMatch(text, regex);
        return match ? groupOf(match, regex, group) : "";
      }),
    ),
  ),
  define(
    "regexp_extract_all",
    "A group of every match, the first group by default.",
    staged(
      [string, string, withDefault(int, 1)],
      arrayType(STRING),
      compiling((text, regex, group: number) => allMatches(text, regex).map((match) => groupOf(match, regex, group))),
    ),
  ),
  define(
    "regexp_replace",
    "Every match from a position on is replaced. `$1` in the replacement stands for the first group.",
    staged([string, string, string, withDefault(int, 1)], STRING, replacer),
  ),
  define(
    "regexp_count",
    "The number of matches.",
    staged(
      [string, string],
      INT,
      compiling((text, regex) => allMatches(text, regex).length),
    ),
  ),
  define(
    "regexp_substr",
    "The first match, or null.",
    staged(
      [string, string],
      maybe(STRING),
      compiling((text, regex) => firstMatch(text, regex)?.[0] || null),
    ),
  ),
  define(
    "regexp_instr",
    "Where the first match starts, counted from 1, or 0. As in Spark, a third argument is ignored.",
    staged(
      [string, string, withDefault(int, 0)],
      INT,
      compiling((text, regex, _group: number) => positionOf(text, firstMatch(text, regex)?.index ?? -1)),
    ),
  ),
  define(
    "split",
    "The parts between the matches. With a positive limit, the last of so many parts holds the rest.",
    staged([string, string, withDefault(int, -1)], arrayType(STRING), compiling(split)),
  ),
];
