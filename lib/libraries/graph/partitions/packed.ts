/** A list as it is stored and sent. A list of numbers is a typed array, which costs nothing to encode or to collect. */
export function packed<T>(values: readonly T[]): ArrayLike<T> {
  if (values.length === 0 || !values.every((value) => typeof value === "number")) return values;
  const numbers = values as readonly number[];
  const areSmall = numbers.every((number) => Object.is(number | 0, number));
  return new (areSmall ? Int32Array : Float64Array)(numbers) as ArrayLike<number> as ArrayLike<T>;
}

/** Several lists as one. */
export function joined<T>(lists: readonly ArrayLike<T>[]): ArrayLike<T> {
  if (lists.length === 1) return lists[0]!;
  const all: T[] = [];
  for (const list of lists) for (let i = 0; i < list.length; i++) all.push(list[i]!);
  return packed(all);
}
