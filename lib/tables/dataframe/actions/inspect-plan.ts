import { createHash } from "node:crypto";
import { resultPlan } from "../../planner/analysis/relations.js";
import { fingerprint } from "../../planner/logical/fingerprint.js";
import { samePlan } from "../../planner/logical/same-result.js";
import { sourcesOf } from "../plan-sources.js";
import type { Query } from "../query.js";

export async function inputFiles(query: Query): Promise<string[]> {
  await query.ready();
  const lists = await Promise.all(sourcesOf(query.relation.plan).map(async (source) => (await source.files?.()) ?? []));
  return [...new Set(lists.flat())];
}

export const sameSemantics = (a: Query, b: Query): boolean => samePlan(resultPlan(a.relation), resultPlan(b.relation));

export const semanticHash = ({ relation }: Query): number =>
  createHash("sha256")
    .update(fingerprint(resultPlan(relation)))
    .digest()
    .readInt32BE();
