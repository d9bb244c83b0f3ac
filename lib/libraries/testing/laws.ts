import { summarize } from "../arguments.js";
import { roundingAdvice } from "./comparison/difference.js";
import { equal } from "./comparison/equality.js";
import { show } from "./comparison/show.js";
import type { Finding } from "./property.js";

/** Two expressions that must be equal, each with its text. */
export interface Law {
  readonly code: string;
  readonly meaning: string;
  readonly sides: Readonly<Record<string, () => unknown>>;
}

/** The first law that does not hold for some named values. */
export function firstBroken(
  laws: readonly Law[],
  counterexample: Readonly<Record<string, unknown>>,
  tolerance: number,
): Finding | undefined {
  const lines = (values: object): string[] => Object.entries(values).map(([name, value]) => `${name} = ${show(value)}`);
  for (const { code, meaning, sides } of laws) {
    let results: Record<string, unknown>;
    try {
      results = Object.fromEntries(Object.entries(sides).map(([text, evaluate]) => [text, evaluate()]));
    } catch (cause) {
      const evidence = [...lines(counterexample), summarize(cause)];
      return {
        code: "FUNCTION_THREW",
        meaning: "The function throws on these values.",
        counterexample,
        evidence,
        cause,
      };
    }
    const [left, right] = Object.values(results);
    if (equal(left, right, tolerance)) continue;
    const advice = roundingAdvice((allowed) => equal(left, right, allowed));
    return { code, meaning: meaning + advice, counterexample, evidence: lines({ ...counterexample, ...results }) };
  }
  return undefined;
}
