import { isDeterministic } from "../../functions/calls/determinism.js";
import { isRandom, type Resolved } from "../logical/attributes.js";
import type { Subquery } from "../logical/relation.js";
import { canFail } from "./effects.js";

export type Destination = "below" | "left" | "right";

/**
 * Sorts the tests of a filter by where they can go. A test overtakes one that stays only if that is harmless: it cannot
 * fail on the rows which the earlier test would have removed, and the earlier test does not draw random numbers.
 */
export function route(
  tests: readonly Resolved[],
  destinationOf: (test: Resolved) => Destination | undefined,
): Record<Destination | "staying", Resolved[]> {
  const routed: Record<Destination | "staying", Resolved[]> = { below: [], left: [], right: [], staying: [] };
  let blocked = false;
  for (const test of tests) {
    const mayMove = !blocked && isDeterministic<Subquery>(test) && (routed.staying.length === 0 || !canFail(test));
    routed[(mayMove && destinationOf(test)) || "staying"].push(test);
    blocked ||= isRandom(test);
  }
  return routed;
}
