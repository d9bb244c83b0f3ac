/** Starts every name that Lineal puts into a user's function. It is a letter that no program or minifier uses. */
export const MARK = "ǂ";

/** The variable through which a revived class talks to the executor: see `ClassHooks`. */
export const HOOKS = MARK;

/** A reserved word or a global, turned into a variable name of the same length. */
export const marked = (word: string): string => MARK + word.slice(1);

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly text: string;
}

export const contains = (outer: Span, inner: Span): boolean => outer.start <= inner.start && inner.end <= outer.end;

export const insertAt = (position: number, text: string): Edit => ({ start: position, end: position, text });

/**
 * Applies edits that do not overlap. Short replacements are padded and line breaks are kept, so that positions in
 * stack traces still match the user's file.
 */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  let result = "";
  let position = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const blank = source.slice(start, end).replace(/[^\n]/g, " ");
    const lineEnd = blank.includes("\n") ? blank.indexOf("\n") : blank.length;
    result += source.slice(position, start) + text.padEnd(lineEnd) + blank.slice(lineEnd);
    position = end;
  }
  return result + source.slice(position);
}
