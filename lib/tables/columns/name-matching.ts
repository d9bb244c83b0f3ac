/**
 * The columns or fields that a name refers to. Case does not count, unless it tells them apart: some JSON has both
 * `e` and `E`.
 */
export function answeringTo<T extends { readonly name: string }>(candidates: readonly T[], name: string): T[] {
  const lower = name.toLowerCase();
  const alike = candidates.filter((candidate) => candidate.name.toLowerCase() === lower);
  const exact = alike.filter((candidate) => candidate.name === name);
  return exact.length > 0 ? exact : alike;
}
