/** The one line at the foot of a terminal that is written over and over. Every session of a process shares it. */

let isShown = false;

/** The cursor is left at the start of the line, so that other output begins where it should. */
export function showStatusLine(text: string): void {
  const width = (process.stderr.columns || 80) - 1;
  process.stderr.write(`\r${text.replace(/\p{Cc}/gu, " ").slice(0, width)}\x1b[K\r`);
  isShown = true;
}

export function clearStatusLine(): void {
  if (isShown) process.stderr.write("\x1b[K");
  isShown = false;
}
