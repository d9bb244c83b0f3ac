/** An integer of any size: a `number` exactly when it is safe, so that `===` and `<` both work. Never -0. */
export type Integer = number | bigint;

/**
 * One cell as the engine holds it. Users see other forms (`Date`, objects, `Map`) only at the borders.
 *
 * | type                          | value                                   |
 * | ----------------------------- | --------------------------------------- |
 * | boolean                       | `boolean`                               |
 * | byte, short, int, float, double | `number`                              |
 * | long                          | `Integer`                               |
 * | decimal                       | `Integer`, unscaled                     |
 * | date                          | days since 1970                         |
 * | timestamp, timestamp_ntz      | `Integer`, microseconds since 1970      |
 * | yearMonthInterval             | months                                  |
 * | dayTimeInterval               | `Integer`, microseconds                 |
 * | calendarInterval              | `Integer`, as `packInterval` makes it   |
 * | string, binary                | `string`, `Uint8Array`                  |
 * | variant                       | `Variant`                               |
 * | array, struct                 | array of elements, array of fields      |
 * | map                           | array of `[key, value]`                 |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];
