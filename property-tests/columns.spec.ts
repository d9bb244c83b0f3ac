import fc from "fast-check";
import { expect, test } from "vitest";
import { civilFromDays, daysFromCivil } from "#lib/tables/columns/calendar";
import { parseSchema, parseType } from "#lib/tables/columns/ddl";
import { gather } from "#lib/tables/columns/gather";
import { hasherFor } from "#lib/tables/columns/hashing";
import * as integer from "#lib/tables/columns/integer";
import { comparatorFor, compareStrings } from "#lib/tables/columns/ordering";
import { timeZoneNamed, UTC } from "#lib/tables/columns/time-zone";
import { schemaToDdl, sqlTypeName } from "#lib/tables/columns/type-names";
import { formatterFor, parserFor } from "#lib/tables/columns/value-text";
import {
  compactDictionary,
  concatVectors,
  constantVector,
  sliceVector,
  valuesOf,
  vectorOf,
} from "#lib/tables/columns/vector";
import { anyAtomicType, anyColumn, anyInteger, anySchema, anyType } from "../spec/support/column-values.js";

const check = <T>(arbitrary: fc.Arbitrary<T>, law: (value: T) => void) =>
  fc.assert(
    fc.property(arbitrary, (value) => void law(value)),
    { seed: 5, numRuns: 300 },
  );

test("vectors behave as arrays do", () =>
  check(fc.tuple(anyColumn(), fc.array(fc.nat()), fc.nat()), ([{ type, values }, picks, at]) => {
    const vector = vectorOf(type, values);
    const rows = picks.map((pick) => (pick % (values.length + 1)) - 1);
    const cut = at % values.length;
    const picked = rows.map((row) => values[row] ?? null);
    expect(valuesOf(compactDictionary(gather(vector, rows)), type)).toEqual(picked);
    const parts = [
      sliceVector(vector, cut, values.length),
      vectorOf(type, picked),
      constantVector(type, values[0]!, 2),
    ];
    expect(valuesOf(concatVectors(type, parts), type)).toEqual([...values.slice(cut), ...picked, values[0], values[0]]);
  }));

test("the order is total, and equal values hash alike", () =>
  check(anyColumn(), ({ type, values }) => {
    const [compare, hash] = [comparatorFor(type), hasherFor(type)];
    const sorted = values.toSorted(compare);
    for (const [i, a] of sorted.entries()) {
      for (const b of sorted.slice(i)) {
        if (compare(a, b) > 0 || compare(b, a) < 0 || (compare(a, b) === 0 && hash(a) !== hash(b))) expect.fail();
      }
    }
  }));

test("strings sort as their UTF-8 bytes do", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "\ue000", "\uffff", "😀", "𐀀"), maxLength: 3 });
  check(fc.tuple(text, text), ([a, b]) =>
    expect(Math.sign(compareStrings(a, b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b))),
  );
});

test("integer arithmetic is that of bigint", () =>
  check(fc.tuple(anyInteger(70), anyInteger(56)), ([a, b]) => {
    const [x, y] = [BigInt(a), BigInt(b)];
    expect([integer.add(a, b), integer.subtract(a, b), integer.multiply(a, b)]).toEqual(
      [x + y, x - y, x * y].map(integer.fromBigInt),
    );
    if (b === 0) return;
    const modulo = ((x % y) + y) % y;
    expect([
      integer.divide(a, b),
      integer.remainder(a, b),
      integer.floorDivide(a, b),
      integer.floorModulo(a, b),
    ]).toEqual([x / y, x % y, (x - modulo) / y, modulo].map(integer.fromBigInt));
  }));

test("a value's text reads back as that value", () =>
  check(anyColumn(anyAtomicType.filter(({ kind }) => kind !== "binary")), ({ type, values }) => {
    const present = values.filter((value) => value !== null);
    expect(present.map(formatterFor(type, UTC)).map(parserFor(type, UTC))).toEqual(present);
  }));

test("types and schemas read back from their DDL", () =>
  check(fc.tuple(anyType(), anySchema()), ([type, schema]) => {
    expect(parseType(sqlTypeName(type))).toEqual(type);
    expect(parseSchema(schemaToDdl(schema))).toEqual(schema);
  }));

test("the calendar is that of Date", () =>
  check(fc.integer({ min: -1e8, max: 1e8 }), (days) => {
    const date = new Date(days * 86_400_000);
    const { year, month, day } = civilFromDays(days);
    expect([year, month, day]).toEqual([date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()]);
    expect(daysFromCivil(year, month, day)).toBe(days);
  }));

test("wall-clock times are those of Intl", () =>
  check(fc.tuple(fc.constantFrom("America/Sao_Paulo", "Australia/Lord_Howe"), fc.nat(2e9)), ([id, second]) => {
    const zone = timeZoneNamed(id);
    const shown = new Date(second * 1000).toLocaleString("sv-SE", { timeZone: id });
    const local = zone.toLocal(second * 1e6);
    expect(local).toBe(Date.parse(`${shown}Z`) * 1000);
    expect(zone.toLocal(zone.toInstant(local))).toBe(local);
  }));
