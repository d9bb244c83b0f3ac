import { types } from "node:util";
import { invalid, seedOr } from "../arguments.js";
import type { Draft } from "../draft.js";
import { resampling, sampling, samplingByKey } from "../kernels/random.js";
import { transformOf } from "./narrow.js";

function checkFraction(operator: string, withReplacement: boolean, fraction: number): void {
  if (typeof withReplacement !== "boolean")
    throw invalid(operator, "true or false first, for replacement", withReplacement);
  if (!(Number.isFinite(fraction) && fraction >= 0 && (withReplacement || fraction <= 1)))
    throw invalid(operator, withReplacement ? "a fraction of 0 or more" : "a fraction from 0 to 1", fraction);
}

export function sampleByKey(
  parent: Draft,
  withReplacement: boolean,
  fractions: ReadonlyMap<unknown, number>,
  seed: number | undefined,
): Draft {
  const label = "sampleByKey";
  if (!types.isMap(fractions)) throw invalid(label, "a Map from each key to its fraction", fractions);
  for (const fraction of fractions.values()) checkFraction(label, withReplacement, fraction as number);
  return transformOf([parent], label, samplingByKey(seedOr(label, seed), fractions, withReplacement), {
    keepsKeys: true,
  });
}

export function sample(parent: Draft, withReplacement: boolean, fraction: number, given: number | undefined): Draft {
  checkFraction("sample", withReplacement, fraction);
  const seed = seedOr("sample", given);
  const compute = withReplacement ? resampling(seed, fraction) : sampling(seed, 0, fraction);
  return transformOf([parent], "sample", compute, { keepsKeys: true });
}

export function randomSplit(parent: Draft, weights: readonly number[], given: number | undefined): Draft[] {
  const valid = Array.isArray(weights) && weights.every((weight) => Number.isFinite(weight) && weight >= 0);
  const edges = [0];
  if (valid) for (const weight of weights) edges.push(edges.at(-1)! + weight);
  const total = edges.at(-1)!;
  if (total === 0) throw invalid("randomSplit", "weights that are 0 or more, and not all 0", weights);
  const seed = seedOr("randomSplit", given);
  return weights.map((_, i) =>
    transformOf([parent], "randomSplit", sampling(seed, edges[i]! / total, edges[i + 1]! / total), { keepsKeys: true }),
  );
}
