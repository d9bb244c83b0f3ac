import * as fc from "fast-check";
import { LinealError } from "../../index.js";
import { wholeNumber } from "../arguments.js";

export interface RunOptions {
  /** How many cases to try: 100 by default. */
  readonly numRuns?: number | undefined;
  /** The seed of an earlier failure, to meet it again. */
  readonly seed?: number | undefined;
}

/** A check failed. `code` says which property does not hold. */
export class PropertyError extends LinealError {
  constructor(
    code: string,
    message: string,
    /** The smallest input that was found to fail. */
    readonly counterexample: unknown,
    readonly seed: number,
    options?: ErrorOptions,
  ) {
    super(code, message, options);
  }
}

/** Why one case fails. */
export interface Finding {
  readonly code: string;
  /** What it means, in a sentence or two. */
  readonly meaning: string;
  readonly counterexample: unknown;
  /** Lines that show the input and what came of it. */
  readonly evidence: readonly string[];
  readonly cause?: unknown;
}

/** Tries the examples and then generated cases, and shrinks the first that `examine` finds fault with. */
export async function forAll<T>(
  cases: fc.Arbitrary<T>,
  { numRuns, seed }: RunOptions,
  examine: (value: T) => Finding | undefined | Promise<Finding | undefined>,
  examples: readonly T[] = [],
): Promise<void> {
  if (numRuns !== undefined) wholeNumber("A check", "numRuns", numRuns, 1);
  // Shrinking only ever moves on to a case that fails, so the last finding is that of the smallest.
  let smallest: Finding | undefined;
  const property = fc.asyncProperty(cases, async (value) => {
    const finding = await examine(value);
    smallest = finding ?? smallest;
    return finding === undefined;
  });
  const run = await fc.check(property, {
    numRuns: (numRuns ?? fc.readConfigureGlobal().numRuns ?? 100) + examples.length,
    examples: examples.map((example): [T] => [example]),
    ...(seed !== undefined && { seed }),
  });
  if (!run.failed) return;
  if (!smallest) throw run.errorInstance ?? new Error(fc.defaultReportMessage(run));
  const { code, meaning, counterexample, evidence, cause } = smallest;
  const replay =
    run.numRuns <= examples.length
      ? "This is one of the given examples."
      : `Found at run ${run.numRuns - examples.length} and shrunk ${run.numShrinks} times. To meet it again, pass { seed: ${run.seed} }.`;
  const message = [meaning, evidence.map((line) => line.replace(/^/gm, "  ")).join("\n"), replay].join("\n\n");
  throw new PropertyError(code, message, counterexample, run.seed, cause === undefined ? undefined : { cause });
}
