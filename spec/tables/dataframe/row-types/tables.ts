// The inputs of the generated pipelines. A column whose name ends in N may be null, and one that ends in E may hold nulls.
import * as t from "io-ts";
import { codecs } from "lineal";

const { nullable } = codecs;
const price = codecs.decimal(8, 2);
const point = t.type({ x: codecs.int, label: nullable(t.string) });

export const Left = t.type({
  key: codecs.int,
  int: codecs.int,
  intN: nullable(codecs.int),
  whole: t.Int,
  long: codecs.long,
  real: t.number,
  realN: nullable(t.number),
  price,
  priceN: nullable(price),
  text: t.string,
  textN: nullable(t.string),
  coded: t.string,
  flag: t.boolean,
  flagN: nullable(t.boolean),
  day: codecs.date,
  atN: nullable(codecs.timestamp),
  at: codecs.timestamp,
  bytes: codecs.binary,
  ints: t.array(codecs.int),
  intsE: t.array(nullable(codecs.int)),
  textsN: nullable(t.array(t.string)),
  listsE: t.array(nullable(t.array(codecs.int))),
  points: t.array(point),
  pointN: nullable(point),
  pair: t.tuple([t.string, codecs.int]),
  map: codecs.map(t.string, codecs.int),
  recordE: t.record(t.string, nullable(t.number)),
  size: t.keyof({ S: null, L: null }),
});

export const Right = t.type({ key: codecs.long, text: nullable(t.string), real: price, extra: t.boolean });

const [day, at] = [new Date("2024-02-29"), new Date("2024-03-01T10:20:30Z")];

const ordinary = {
  ...{ key: 1, int: 2, intN: 3, whole: 5, long: 7, real: 1.5, realN: 2, price: "2.50", priceN: "1.00" },
  ...{ text: "12", textN: "a b", coded: "2024-01-31", flag: true, flagN: false, day, atN: at, at },
  ...{ bytes: new Uint8Array([97, 98]), ints: [2, 1], intsE: [1, 3], textsN: ["a", "b"], listsE: [[1], [2]] },
  ...{ points: [{ x: 1, label: "p" }], pointN: { x: 2, label: "q" }, pair: ["a", 1] },
  ...{ map: new Map([["a", 1]]), recordE: { a: 1.5 }, size: "S" },
};

export const LEFT_ROWS = [
  ordinary,
  {
    ...ordinary,
    ...{ key: 2, intN: null, realN: null, priceN: null, textN: null, flagN: null, atN: null, textsN: null },
    ...{ coded: '{"a": [1, null]}', intsE: [null, 1], listsE: [null, [1]], points: [{ x: 1, label: null }] },
    ...{ pointN: null, map: new Map([["b", 2]]), recordE: { a: null, b: 1 }, size: "L" },
  },
  {
    ...ordinary,
    ...{ key: 2, int: 0, whole: 0, long: 0, real: 0, price: "0.00", text: "", coded: "", flag: false },
    ...{ bytes: new Uint8Array(), ints: [], intsE: [], listsE: [], points: [], map: new Map(), recordE: {} },
  },
  {
    ...ordinary,
    ...{ key: 3, int: -2_000_000_000, whole: 2 ** 53 - 1, long: 2n ** 60n, real: NaN, price: "-999999.99" },
    ...{ text: "é%", coded: "https://example.com/a?b=1", bytes: new Uint8Array([255]), intsE: [null] },
  },
];

export const RIGHT_ROWS = [
  { key: 1, text: null, real: "1.50", extra: true },
  { key: 2n ** 60n, text: "z", real: "0.00", extra: false },
];
