/** Pairs off the members of two bags, as many as can be, and gives what is left of each. */
export function unmatched<T>(
  left: readonly T[],
  right: readonly T[],
  same: (a: T, b: T) => boolean,
  approximate: boolean,
): [T[], T[]] {
  // For each index on the right, its partner on the left.
  const partners = new Map<number, number>();
  const alike = new Map<string, number[]>();
  right.forEach((member, j) => {
    const key = digest(member);
    if (!alike.get(key)?.push(j)) alike.set(key, [j]);
  });

  const pairWithAlike = (i: number): boolean => {
    const candidates = alike.get(digest(left[i])) ?? [];
    const found = candidates.findLastIndex((j) => same(left[i]!, right[j]!));
    if (found >= 0) partners.set(candidates.splice(found, 1)[0]!, i);
    return found >= 0;
  };
  // Being close is not transitive, so a member may have to take another's partner, if that one can find a new one.
  const pairWithAny = (i: number, tried: Set<number>): boolean => {
    const takes = (j: number): boolean => {
      if (tried.has(j) || !same(left[i]!, right[j]!)) return false;
      tried.add(j);
      return !partners.has(j) || pairWithAny(partners.get(j)!, tried);
    };
    const free = right.findIndex((_, j) => !partners.has(j) && takes(j));
    const found = free >= 0 ? free : right.findIndex((_, j) => partners.has(j) && takes(j));
    if (found >= 0) partners.set(found, i);
    return found >= 0;
  };

  let single = [...left.keys()].filter((i) => !pairWithAlike(i));
  if (approximate) single = single.filter((i) => !pairWithAny(i, new Set()));
  return [single.map((i) => left[i]!), right.filter((_, j) => !partners.has(j))];
}

/** Exactly equal values have the same digest. */
function digest(value: unknown, depth = 0): string {
  if (typeof value !== "object" || value === null) return String(value);
  if (depth === 3) return "";
  if (Object.prototype.toString.call(value) === "[object Date]") return String(Number(value));
  const parts = Object.values(value).map((part) => digest(part, depth + 1));
  return (Array.isArray(value) ? parts : parts.sort()).join();
}
