/** The stretch of SQL text that a node was parsed from. Nodes built by the DataFrame API have none. */
export interface Origin {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export interface Located {
  readonly origin?: Origin | undefined;
}

const CONTEXT_CHARACTERS = 60;

/** Text to append to a message: the line and column, then the line itself with carets under the stretch. */
export function pointAt({ text, start, end }: Origin): string {
  const before = text.slice(0, start).split("\n");
  const lineStart = start - before.at(-1)!.length;
  const lineBreak = text.indexOf("\n", start);
  const lineEnd = lineBreak < 0 ? text.length : lineBreak;
  const from = Math.max(lineStart, start - CONTEXT_CHARACTERS);
  const to = Math.min(lineEnd, start + CONTEXT_CHARACTERS);
  const head = from > lineStart ? "..." : "";
  const excerpt = head + text.slice(from, to).replace(/[\t\r]/g, " ") + (to < lineEnd ? "..." : "");
  const carets = " ".repeat(head.length + start - from) + "^".repeat(Math.max(1, Math.min(end, to) - start));
  return ` (line ${before.length}, column ${start - lineStart + 1})\n\n${excerpt}\n${carets}`;
}
