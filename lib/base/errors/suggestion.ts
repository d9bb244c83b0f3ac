import { distance } from "fastest-levenshtein";

/** The candidate closest to a misspelt name, ignoring case, if any is close enough to be a likely slip. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.ceil(name.length / 2)) + 1;
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** Whether a name is the intended one, or within a slip of the finger of it. */
export const isSlipFor = (name: string, intended: string): boolean =>
  distance(name.toLowerCase(), intended.toLowerCase()) <= 2;

/** A sentence to append to an error message, with its leading space, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const match = nearest(name, candidates);
  return match === undefined ? "" : ` Did you mean "${match}"?`;
}
