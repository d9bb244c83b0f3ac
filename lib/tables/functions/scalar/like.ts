import { BOOLEAN } from "../../columns/types.js";
import { define, fail, type Form, type FunctionDefinition, refuse, remembering, staged } from "./definition.js";
import { constant, optional, string } from "./parameters.js";

/** What stands between two `%`: characters, and null for each `_`. */
type Segment = (string | null)[];

function segmentsOf(pattern: string, escape: string): Segment[] {
  const segments: Segment[] = [[]];
  const characters = [...pattern];
  for (let i = 0; i < characters.length; i++) {
    const character = characters[i]!;
    if (character === escape) {
      const next = characters[++i];
      if (next !== "_" && next !== "%" && next !== escape) {
        fail(
          "INVALID_FORMAT",
          `In the LIKE pattern '${pattern}', ${escape} must be followed by _, % or another ${escape}.`,
        );
      }
      segments.at(-1)!.push(next);
    } else if (character === "%") segments.push([]);
    else segments.at(-1)!.push(character === "_" ? null : character);
  }
  return segments;
}

/** Gives the position just past the earliest match that starts at `from` or later, or -1. */
type Finder = (text: string, from: number) => number;

function finderOf(segment: Segment, isFirst: boolean, isLast: boolean): Finder {
  if (segment.includes(null)) {
    const source = segment.map((part) => (part === null ? "." : `\\u{${part.codePointAt(0)!.toString(16)}}`)).join("");
    const expression = new RegExp(source + (isLast ? "$" : ""), isFirst ? "suy" : "sug");
    return (text, from) => {
      expression.lastIndex = from;
      return expression.test(text) ? expression.lastIndex : -1;
    };
  }
  const word = segment.join("");
  if (isFirst) return (text) => ((isLast ? text === word : text.startsWith(word)) ? word.length : -1);
  if (isLast) return (text, from) => (text.length - word.length >= from && text.endsWith(word) ? text.length : -1);
  return (text, from) => {
    const at = text.indexOf(word, from);
    return at < 0 ? -1 : at + word.length;
  };
}

/** The earliest match of each segment is always the best, so no pattern makes this backtrack. */
function compileLike(pattern: string, escape: string): (text: string) => boolean {
  const segments = segmentsOf(pattern, escape);
  const finders = segments.flatMap((segment, i) =>
    segment.length === 0 && segments.length > 1 ? [] : finderOf(segment, i === 0, i === segments.length - 1),
  );
  return (text) => {
    let at = 0;
    for (let i = 0; i < finders.length && at >= 0; i++) at = finders[i]!(text, at);
    return at >= 0;
  };
}

const likeForm = (fold: (text: string) => string): Form =>
  staged([string, string, optional(constant(string))], BOOLEAN, ({ args }) => {
    const escape = String(args[2]?.constant() ?? "\\");
    if ([...escape].length !== 1)
      refuse(`The escape of LIKE must be one character, not '${escape}'.`, "INVALID_ESCAPE_CHAR");
    const matcher = remembering((pattern: string) => compileLike(fold(pattern), fold(escape)));
    return (text, pattern) => matcher(pattern)(fold(text));
  });

export const likes: FunctionDefinition[] = [
  define(
    "like",
    "Whether a string fits a pattern, in which `_` is any character and `%` any run of them.",
    likeForm((text) => text),
  ),
  define(
    "ilike",
    "The same as `like`, ignoring case.",
    likeForm((text) => text.toLowerCase()),
  ),
];
