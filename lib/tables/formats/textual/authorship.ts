/** What a file's name tells of the program that wrote it, and so of how much there is to guess. */
export interface Authorship {
  /** False for the `part-` files of Lineal and Spark, which have no titles, padding or filler rows. */
  readonly writtenByHand: boolean;
  /** Lineal spells numbers in one way, and quotes any text that could pass for a value. */
  readonly writtenByLineal: boolean;
  /** Whether Lineal wrote it without a header. */
  readonly headless: boolean;
}

/** Nothing inside a file could say that its first row is data, so its name does. */
export const HEADLESS_EXTENSION = ".noheader.csv";

export function authorshipOf(path: string): Authorship {
  const name = /(?:^|[\\/])(part-\d{5}[^\\/]*)$/.exec(path)?.[1];
  const writtenByLineal = /^part-\d+-[\da-f]{16}-c\d{5,}\./.test(name ?? "");
  return {
    writtenByHand: name === undefined,
    writtenByLineal,
    headless: writtenByLineal && name!.includes(HEADLESS_EXTENSION),
  };
}
