/** Short phrases that pictures, traces and pages share. */

export const grouped = (count: number): string => count.toLocaleString("en-US");

export const plural = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

export const clip = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

/** The `file:line` of a call site, with no folder and no column. */
export const fileAndLine = (site: string): string => site.replace(/^.*[\\/]/s, "").replace(/(:\d+):\d+$/, "$1");

/** Ascending numbers, with long runs shortened: "0, 1, 4-9". */
export function numberList(numbers: readonly number[]): string {
  const runs: [first: number, last: number][] = [];
  for (const number of numbers) {
    const run = runs.at(-1);
    if (run?.[1] === number - 1) run[1] = number;
    else runs.push([number, number]);
  }
  return runs
    .map(([first, last]) => (first === last ? first : first + (last > first + 1 ? "-" : ", ") + last))
    .join(", ");
}
