import { AnalysisError } from "../../base/errors/lineal-error.js";

/** A piece of one of Spark's datetime patterns, which are those of Java's `DateTimeFormatter` with a few left out. */
export type PatternPart =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "field"; readonly letter: string; readonly count: number }
  | { readonly kind: "optional"; readonly parts: readonly PatternPart[] };

export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");
export const WEEKDAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

/** The letters, and how often each may be repeated. */
const COUNTS: Readonly<Record<string, readonly number[]>> = {
  ...each("aF", [1]),
  ...each("dhHkKms", [1, 2]),
  ...each("D", [1, 2, 3]),
  ...each("GMLQqEz", [1, 2, 3, 4]),
  ...each("XxZ", [1, 2, 3, 4, 5]),
  ...each("y", [1, 2, 3, 4, 5, 6]),
  ...each("S", [1, 2, 3, 4, 5, 6, 7, 8, 9]),
  ...each("V", [2]),
  ...each("O", [1, 4]),
};

function each(letters: string, counts: number[]): Record<string, number[]> {
  return Object.fromEntries([...letters].map((letter) => [letter, counts]));
}

const ADVICE: Readonly<Record<string, string>> = {
  Y: 'Use "y" for the year.',
  u: 'Use "y" for the year, or "E" for the day of the week.',
};

const MAX_DEPTH = 500;

export const invalidPattern = (pattern: string, reason: string): AnalysisError =>
  new AnalysisError("INVALID_DATETIME_PATTERN", `The datetime pattern "${pattern}" is not valid. ${reason}`);

/** Splits a pattern such as `yyyy-MM-dd['T'HH:mm]` into its parts, or throws an AnalysisError. */
export function patternParts(pattern: string): PatternPart[] {
  const open: PatternPart[][] = [[]];
  for (const [token, letter] of pattern.matchAll(/([A-Za-z])\1*|'(?:[^']|'')*'|./gs)) {
    const parts = open.at(-1)!;
    if (letter !== undefined) parts.push(fieldPart(pattern, letter, token.length));
    else if (token === "'") throw invalidPattern(pattern, "A quote is never closed; write '' for the mark itself.");
    else if (token === "[") {
      if (open.length > MAX_DEPTH) throw invalidPattern(pattern, `It nests more than ${MAX_DEPTH} optional parts.`);
      open.push([]);
      parts.push({ kind: "optional", parts: open.at(-1)! });
    } else if (token !== "]") parts.push({ kind: "text", text: unquote(token) });
    else if (open.length > 1) open.pop();
    else throw invalidPattern(pattern, 'A "]" closes nothing.');
  }
  return open[0]!;
}

const unquote = (token: string): string =>
  token === "''" ? "'" : token.startsWith("'") ? token.slice(1, -1).replaceAll("''", "'") : token;

function fieldPart(pattern: string, letter: string, count: number): PatternPart {
  const counts = COUNTS[letter];
  if (counts === undefined) {
    throw invalidPattern(
      pattern,
      `"${letter}" is no pattern letter. ${ADVICE[letter] ?? "Put plain text in 'quotes'."}`,
    );
  }
  if (!counts.includes(count)) {
    throw invalidPattern(pattern, `Write "${letter}" as ${counts.map((n) => letter.repeat(n)).join(", ")}.`);
  }
  return { kind: "field", letter, count };
}
