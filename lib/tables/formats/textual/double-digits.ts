const significant = (number: string): string => number.replace(/e.*|\D/gi, "").replace(/^0+|(?<!0)0+$/g, "");

/** Whether the nearest double prints as the same number. Every double that Lineal writes does, but not every decimal. */
export const survivesAsDouble = (number: string): boolean =>
  number.length <= 15 || significant(String(Number(number))) === significant(number);
