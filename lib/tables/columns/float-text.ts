/** A double as Java, and so Spark, prints it: `1.0`, `0.001`, `1.0E7`, `-0.0`, `NaN`, `Infinity`. */
export const formatDouble = (value: number): string => javaNotation(value, value);

/** The same with the fewest digits that identify a 32-bit float. */
export const formatFloat = (value: number): string => javaNotation(shortestFloat(value), value);

/** The double with the fewest digits that rounds to this float: 0.1 for 0.10000000149011612. */
export function shortestFloat(value: number): number {
  if (value === 0) return value;
  for (let digits = 2; digits < 10; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return value;
}

function javaNotation(shortest: number, exact: number): string {
  if (!Number.isFinite(shortest)) return String(shortest);
  if (shortest === 0) return Object.is(shortest, -0) ? "-0.0" : "0.0";
  const magnitude = Math.abs(shortest);
  if (magnitude >= 1e-3 && magnitude < 1e7) return Number.isInteger(shortest) ? `${shortest}.0` : String(shortest);
  const scientific = shortest.toExponential();
  return (scientific.includes(".") ? scientific : exact.toExponential(1)).replace(/e\+?/, "E");
}

/** Reads a double as a cast does: spaces around it, Java's `d` and `f` suffixes, `inf` and `nan` are all allowed. */
export function parseDouble(text: string): number | undefined {
  const trimmed = text.trim();
  if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[df]?$/i.test(trimmed)) return parseFloat(trimmed);
  if (/^[+-]?inf(?:inity)?$/i.test(trimmed)) return trimmed.startsWith("-") ? -Infinity : Infinity;
  return /^[+-]?nan$/i.test(trimmed) ? NaN : undefined;
}
