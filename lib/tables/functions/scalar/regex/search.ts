import { onDemand } from "../../../../base/on-demand.js";
import { remembering } from "../definition.js";
import type { Translation } from "./translate.js";

const translating = onDemand<typeof import("./translate.js")>(module, "./translate.js");

/** What a match captured, as `JavaRegex.captured` reads it, and where it begins. */
export interface Match {
  readonly 0: string;
  readonly [group: number]: string | undefined;
  readonly index: number;
}

/** A Java regular expression that runs on JavaScript's engine. */
export interface JavaRegex extends Pick<Translation, "groups" | "names"> {
  readonly isEmpty: boolean;
  test(text: string): boolean;
  /** What the group of this number in Java captured, if it took part. */
  captured(match: Match, group: number): string | undefined;
  /** The first match that begins at `from` or later. `\G` stands for `previousEnd`. */
  find(text: string, from: number, previousEnd: number): Match | null;
}

/** Compiles a pattern, or fails with the reason. What JavaScript cannot do is refused, never approximated. */
export function compileJavaRegex(pattern: string): JavaRegex {
  const translation = translating().translate(pattern);
  const { groups, names, reach, fold, forAscii, earlierCapture } = translation;
  const expression = translation.compile(0);
  const expressionFor = forAscii
    ? remembering((text: string) => (/[^\0-\x7f]/.test(text) ? expression : forAscii))
    : () => expression;
  const isEmpty = expression.source === "(?:)";
  const search: Search =
    reach === undefined ? (text, from) => execute(expressionFor(text), text, from) : resuming(translation, reach);
  // Only a pattern that `fold`s has matches that are not the engine's own, and it has no `earlierCapture`.
  const captured: JavaRegex["captured"] = (match, group) =>
    match[groups[group]!] ?? earlierCapture?.(match as RegExpExecArray, group);
  if (fold) {
    const find = ignoringCase(search, fold);
    return { groups, names, isEmpty, captured, find, test: (text) => find(text, 0, 0) !== null };
  }
  const test = (text: string): boolean => {
    const chosen = expressionFor(text);
    chosen.lastIndex = 0;
    return chosen.test(text);
  };
  return { groups, names, isEmpty, captured, find: search, test };
}

type Search = (text: string, from: number, previousEnd: number) => RegExpExecArray | null;

function execute(expression: RegExp, text: string, from: number): RegExpExecArray | null {
  expression.lastIndex = from;
  return expression.exec(text);
}

const MAX_VARIANTS = 1000;

/**
 * JavaScript has no `\G`, but can ask how far it is from the start. So the search runs on the text from just before the
 * previous match's end, keeping as much as the pattern can look back at.
 */
function resuming({ compile }: Translation, reach: number): Search {
  const variants = new Map<number, RegExp>();
  return (text, from, previousEnd) => {
    const cut = Math.max(0, previousEnd - reach);
    const distance = Array.from(text.slice(cut, previousEnd)).length;
    if (variants.size > MAX_VARIANTS) variants.clear();
    if (!variants.has(distance)) variants.set(distance, compile(distance));
    const match = execute(variants.get(distance)!, text.slice(cut), from - cut);
    if (match) match.index += cut;
    return match;
  };
}

/** A back reference cannot ignore case here. So the search runs on a copy in one case, and reads from the original. */
function ignoringCase(search: Search, fold: (text: string) => string): JavaRegex["find"] {
  const folded = remembering(fold);
  return (text, from, previousEnd) => {
    const match = search(folded(text), from, previousEnd);
    if (!match) return null;
    const shift = match.index - match.indices![0]![0];
    const parts = match.indices!.map((span) => span && text.slice(span[0] + shift, span[1] + shift));
    return { ...parts, 0: parts[0]!, index: match.index };
  };
}
