import { Temporal } from "@js-temporal/polyfill";
import Big from "big.js";
import BigNumber from "bignumber.js";
import dayjs from "dayjs";
import Decimal from "decimal.js";
import * as Immutable from "immutable";
import { RangePartitioner, registerClass, Session } from "lineal";
import { DateTime } from "luxon";
import moment from "moment";
import { expect, it } from "vitest";
import { onEachBackend, upTo } from "../../support/backends";
import { withWarnings } from "../../support/warnings";

const DAYS = ["2024-03-01", "2023-12-31", "2024-01-15", "2022-07-04", "2024-02-29"];
const AMOUNTS = ["10", "-3.5", "9", "0.001", "-20", "100000000000000000000.2", "100000000000000000000.1"];
const ASCENDING = ["-20", "-3.5", "0.001", "9", "10", "100000000000000000000.1", "100000000000000000000.2"];

class Money {
  constructor(
    readonly currency: string,
    readonly value: number,
  ) {}
  valueOf(): number {
    return this.value;
  }
}

registerClass(Temporal.PlainDate, { encode: String, decode: (text) => Temporal.PlainDate.from(text) });

onEachBackend("instances as keys", (session) => {
  const days = session.parallelize(DAYS, 3);
  const counts = async (keys: unknown[]) =>
    (await session.parallelize(keys, 3).countByValue()).map(([, count]) => count).sort();

  it.each<[string, (day: string) => unknown]>([
    ["dayjs", (day) => dayjs(day)],
    ["moment", (day) => moment(day)],
    ["luxon", (day) => DateTime.fromISO(day)],
    ["a tuple that holds one", (day) => [0, dayjs(day)]],
    ["an object that holds one", (day) => ({ at: dayjs(day) })],
    ["a list", (day) => Immutable.List(day.split("-").map(Number))],
  ])("sort by %s as time goes", async (_, key) => {
    expect(await withWarnings(session, () => days.sortBy(key).collect())).toEqual([DAYS.toSorted(), []]);
  });

  it("sort by a method named compare", async () => {
    class Release {
      constructor(readonly name: string) {}
      compare(other: Release): number {
        return this.name.localeCompare(other.name, "en", { numeric: true });
      }
    }
    const sorted = session.parallelize(["1.10", "1.2", "1.9"], 2).sortBy((name) => new Release(name));
    expect(await withWarnings(session, () => sorted.collect())).toEqual([["1.2", "1.9", "1.10"], []]);
  });

  it.each([
    [3, Symbol.for("effect/Equal"), Symbol.for("effect/Hash")],
    [4, "~effect/Equal", "~effect/Hash"],
  ])("are equal as Effect %i's Equal and Hash say", async (_, equal, hash) => {
    class Word {
      constructor(readonly text: string) {}
      [equal](other: Word): boolean {
        return this.text.toLowerCase() === other.text.toLowerCase();
      }
      [hash](): number {
        return this.text.length;
      }
    }
    expect(await counts(["to", "be", "To", "TO"].map((text) => new Word(text)))).toEqual([1, 3]);
  });

  it("draw a warning if using one fills a field", async () => {
    class Square {
      declare known?: number;
      constructor(readonly side: number) {}
      get area(): number {
        return (this.known ??= this.side ** 2);
      }
    }
    const [, warnings] = await withWarnings(session, () => counts([new Square(1)]));
    expect(warnings).toEqual([expect.stringMatching(/^KEY_HOLDS_CACHE: .*Square.*"known"/)]);
  });

  it("draw a warning if their #private fields are passed over", async () => {
    class Secret {
      readonly #value: number;
      constructor(value: number) {
        this.#value = value;
      }
      get value(): number {
        return this.#value;
      }
    }
    const secrets = session.range(3).map((n) => new Secret(n));
    const [, warnings] = await withWarnings(session, () => secrets.countApproxDistinct());
    expect(warnings).toEqual([expect.stringMatching(/^KEY_STATE_IGNORED: .*Secret/)]);
  });

  it("go by valueOf in every operator that orders", async () => {
    const dates = days.map((day) => dayjs(day));
    const text = (all: dayjs.Dayjs[]) => all.map((date) => date.format("YYYY-MM-DD"));
    const inOrder = DAYS.toSorted();
    expect(text([await dates.min(), await dates.max()])).toEqual([inOrder[0], inOrder[4]]);
    expect(text(await dates.takeOrdered(2))).toEqual(inOrder.slice(0, 2));
    expect(text(await dates.top(2))).toEqual([inOrder[4], inOrder[3]]);
    const pairs = dates.map((date) => [date, 0]);
    expect(text(await pairs.sortByKey(false).keys().collect())).toEqual(inOrder.toReversed());
    const ranges = await pairs.partitionBy(new RangePartitioner(3, pairs)).keys().glom().collect();
    expect(ranges.flatMap((range) => text(range).sort())).toEqual(inOrder);
  });

  it("that tie by valueOf keep their order, and are still different keys", async () => {
    const all = [new Money("USD", 5), new Money("EUR", 5), new Money("CHF", 7), new Money("USD", 5)];
    expect(
      await session
        .parallelize(all, 2)
        .sortBy((money) => money)
        .collect(),
    ).toEqual(all.toSorted((a, b) => +a - +b));
    expect(await counts(all)).toEqual([1, 1, 2]);
  });

  it.each<[string, (text: string) => { toFixed(): string }]>([
    ["decimal.js", (text) => new Decimal(text)],
    ["big.js", (text) => new Big(text)],
    ["bignumber.js", (text) => new BigNumber(text)],
  ])("of %s are ordered and grouped exactly", async (_, make) => {
    const sorting = () =>
      session
        .parallelize(AMOUNTS, 3)
        .map(make)
        .sortBy((amount) => amount)
        .collect();
    const [amounts, warnings] = await withWarnings(session, sorting);
    expect([amounts.map((amount) => amount.toFixed()), warnings]).toEqual([ASCENDING, []]);
    expect(await counts(["1.50", "1.5", "2", ...AMOUNTS.slice(-2)].map(make))).toEqual([1, 1, 1, 2]);
  });

  it("that are not a number go last", async () => {
    const amounts = session.parallelize(
      ["2", "NaN", "1", "NaN", "3"].map((text) => new Decimal(text)),
      2,
    );
    expect((await amounts.takeOrdered(5)).join()).toBe("1,2,3,NaN,NaN");
  });

  it("of a registered class go by its static comparison, and are equal by their state", async () => {
    const dates = DAYS.map((day) => Temporal.PlainDate.from(day));
    expect((await session.parallelize(dates, 2).top(5)).map(String)).toEqual(DAYS.toSorted().reverse());
    expect(await counts([...dates, Temporal.PlainDate.from(DAYS[0]!)])).toEqual([1, 1, 1, 1, 2]);
  });

  it("draw one warning where only their fields order them, even if only the driver compares", async () => {
    class Version {
      constructor(readonly text: string) {}
    }
    class Release extends Version {}
    const versions = session.parallelize(upTo(50), 4).map((n) => new Version(`1.${n}`));
    const releases = session.parallelize([new Release("1.10"), new Release("1.9")], 2);
    const [, warnings] = await withWarnings(session, async () => [
      await versions.sortBy((version) => version).count(),
      await versions.max(),
      await releases.max(),
    ]);
    expect(warnings).toEqual([
      expect.stringMatching(/^ORDERED_BY_FIELDS: Instances of Version /),
      expect.stringMatching(/^ORDERED_BY_FIELDS: Instances of Release /),
    ]);
    expect(await withWarnings(session, () => versions.distinct().count())).toEqual([50, []]);
  });

  it("of Immutable are equal as it says", async () => {
    const { List, Map, Set } = Immutable;
    const hashed = List([1, 2]);
    hashed.hashCode();
    expect(await counts([List([1, 2]), hashed, List([0, 1, 2]).shift(), List([2, 1])])).toEqual([1, 3]);
    expect(
      await counts([Map({ a: 1, b: 2 }), Map({ b: 2, a: 1 }), Set([1, 2]), Set([2, 1]), [hashed], [List([1, 2])]]),
    ).toEqual([2, 2, 2]);
    const keyed = session
      .parallelize(upTo(40), 3)
      .map((n) => [Immutable.List([n % 2]), n])
      .cache();
    const joined = () => keyed.join(session.parallelize([[List([9, 1]).shift(), "odd"]])).count();
    expect(await withWarnings(session, joined)).toEqual([20, []]);
    expect(await keyed.partitionBy(5).lookup(List([0]))).toHaveLength(20);
  });

  it("with equals and hashCode are equal as those say, and equals alone draws a warning", async () => {
    class Loose {
      constructor(readonly text: string) {}
      equals(other: Loose): boolean {
        return this.text.toLowerCase() === other.text.toLowerCase();
      }
    }
    class Word extends Loose {
      hashCode(): number {
        return this.text.length;
      }
    }
    const texts = ["tea", "Tea", "TEA", "pie"];
    expect(await withWarnings(session, () => counts(texts.map((text) => new Word(text))))).toEqual([[1, 3], []]);
    const [, warnings] = await withWarnings(session, () => counts(texts.map((text) => new Loose(text))));
    expect(warnings).toEqual([expect.stringMatching(/^KEY_EQUALS_IGNORED: Keys of the class Loose /)]);
  });

  it("are told apart by hidden fields, but not by a cache", async () => {
    const codes = new WeakMap<object, string>();
    class Account {
      readonly kind = "account";
      constructor(code: string, branch: number) {
        codes.set(this, code);
        Object.defineProperty(this, "branch", { value: branch });
      }
    }
    expect(await counts([new Account("a", 1), new Account("b", 1), new Account("a", 2), new Account("a", 1)])).toEqual([
      1, 1, 2,
    ]);

    const areas = new WeakMap<object, number>();
    class Square {
      constructor(readonly side: number) {}
      measured(): this {
        areas.set(this, this.side ** 2);
        return this;
      }
    }
    expect(await counts([new Square(2).measured(), new Square(2)])).toEqual([2]);
  });
});

it("a sort that spills keeps to valueOf", async () => {
  const session = Session.builder().master("inline").config("executor.memory", "1m").create();
  let spilled = 0;
  session.on("taskEnd", ({ metrics }) => void (spilled += metrics.spilledBytes));
  const pairs = session.range(20_000).map((n) => [new Money(`c${n % 7}`, (n * 7919) % 20_000), n]);
  const values = await pairs.sortByKey(true, 1).keys().map(Number).collect();
  await session.stop();
  expect([values.join(), spilled > 0]).toEqual([upTo(20_000).join(), true]);
});
