/** A list as it is stored and sent. A list of numbers is a typed array, which costs nothing to encode or to collect. */
export function packed<T>(values: readonly T[]): ArrayLike<T> {
  let areSmall = true;
  for (let i = 0; i < values.length; i++) {
    const value = values.at(i); // Indexing would have V8 convert the lists of every kind that pass here to one slow kind.
    if (typeof value !== "number") return values;
    areSmall &&= Object.is(value | 0, value);
  }
  return new (areSmall ? Int32Array : Float64Array)(values as readonly number[]) as ArrayLike<number> as ArrayLike<T>;
}

/** Several lists as one. */
export function joined<T>(lists: readonly ArrayLike<T>[]): ArrayLike<T> {
  if (lists.length === 1) return lists[0]!;
  const all: T[] = [];
  for (const list of lists) for (let i = 0; i < list.length; i++) all.push(list[i]!);
  return packed(all);
}
