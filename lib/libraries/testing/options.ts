import { didYouMean } from "../../base/errors/suggestion.js";
import { UsageError } from "../../index.js";
import { invalid } from "../arguments.js";

/** A suite may share one object of these among all its checks, whether or not each has a use for them. */
const SHARED = ["numRuns", "seed", "tolerance", "ordered", "maxRecords", "maxPartitions"];

/** Refuses an option that `caller` does not know. A check that ignored a misspelt one would pass for the wrong reason. */
export function checkOptions(caller: string, options: object, own: readonly string[] = []): void {
  if (typeof options !== "object" || options === null) throw invalid(caller, "its options as an object", options);
  const known = [...own, ...SHARED];
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const advice = didYouMean(unknown, known) || ` It takes ${known.join(", ")}.`;
  throw new UsageError("INVALID_ARGUMENT", `${caller} has no option "${unknown}".${advice}`);
}

/** The pinned counterexamples, each of which must have the given form. */
export function examplesOf<E>(
  caller: string,
  examples: readonly E[] = [],
  form: string,
  fits: (example: E) => boolean,
): readonly E[] {
  if (!Array.isArray(examples)) throw invalid(caller, "its examples as an array", examples);
  for (const example of examples)
    if (!fits(example)) throw invalid(caller, `each example as a counterexample gives it: ${form}`, example);
  return examples;
}
