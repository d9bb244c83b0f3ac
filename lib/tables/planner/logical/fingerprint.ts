import type { AnalyzedPlan } from "./relation.js";

const fingerprints = new WeakMap<AnalyzedPlan, string>();
const MAX_ROWS_BY_VALUE = 100;

/** The plan as text, with columns numbered in order of appearance. Sources and long lists of rows count by identity. */
export function fingerprint(plan: AnalyzedPlan): string {
  const known = fingerprints.get(plan);
  if (known !== undefined) return known;
  const numbers = new Map<unknown, number>();
  const text = JSON.stringify(plan, (key, value: unknown) => {
    if (typeof value === "number" || typeof value === "bigint") return Object.is(value, -0) ? "-0" : String(value);
    if (typeof value !== "object" || value === null) return value;
    if (key === "source" || (key === "rows" && Array.isArray(value) && value.length > MAX_ROWS_BY_VALUE)) {
      return identityOf(value);
    }
    if ("wire" in value) return identityOf(value);
    if (Array.isArray(value)) return value;
    if ("attribute" in value && "value" in value) return [value.attribute, value.value];
    // Two equal nodes may have been built with their fields in different orders.
    if (!("id" in value && "type" in value)) return Object.fromEntries(Object.entries(value).sort(byName));
    if (!numbers.has(value.id)) numbers.set(value.id, numbers.size);
    return [numbers.get(value.id), value.type];
  });
  fingerprints.set(plan, text);
  return text;
}

const byName = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function identityOf(value: object): number {
  if (!identities.has(value)) identities.set(value, ++lastIdentity);
  return identities.get(value)!;
}
