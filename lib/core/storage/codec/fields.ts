export const isEnumerable = (object: object, key: PropertyKey): boolean =>
  Object.prototype.propertyIsEnumerable.call(object, key);

/** The fields that `Object.keys` passes over. A hidden function or accessor is a method, and so no part of the data. */
export const hiddenKeys = (object: object): string[] =>
  Object.getOwnPropertyNames(object).filter((name) => {
    const descriptor = Object.getOwnPropertyDescriptor(object, name)!;
    return !descriptor.enumerable && "value" in descriptor && typeof descriptor.value !== "function";
  });
