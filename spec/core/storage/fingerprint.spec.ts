import { DateTime, Duration } from "luxon";
import { expect, it } from "vitest";
import { onEachBackend } from "../../support/backends";
import { withWarnings } from "../../support/warnings";

class Counter {
  #count = 0;
  next(): number {
    return ++this.#count;
  }
}

class Log {
  readonly #lines: string[] = [];
  write(line: string): number {
    return this.#lines.push(line);
  }
}

class Hiding {
  declare count: number;
  constructor() {
    Object.defineProperty(this, "count", { value: 0, writable: true });
  }
}

class Tally extends Map {
  count = 0;
}

class Ticket {
  count = 0;
  get next(): number {
    return ++this.count;
  }
}

const COUNT = Symbol("count");

onEachBackend("changes to cached records", (session) => {
  /** The sums of two passes over one cache, and the codes of the warnings. */
  async function twice<T>(make: (n: number) => T, use: (record: T) => number, size = 4): Promise<[number[], string[]]> {
    const used = session.range(0, size, 1, 2).map(make).cache().map(use);
    const [sums, warnings] = await withWarnings(session, async () => [await used.sum(), await used.sum()]);
    return [sums, warnings.map((warning) => warning.split(":")[0]!)];
  }
  const change =
    <T>(make: () => T, use: (record: T) => number) =>
    () =>
      twice(make, use);

  // prettier-ignore
  it.each([
    ["a #private field", change(() => new Counter(), (counter) => counter.next())],
    ["a field that is not enumerable", change(() => new Hiding(), (hiding) => ++hiding.count)],
    ["a field named by a symbol", change(() => ({ [COUNT]: 0 }), (record) => ++record[COUNT])],
    ["a field of a Map's subclass", change(() => new Tally(), (tally) => ++tally.count)],
    ["a field of an array", change(() => Object.assign([1], { count: 0 }), (list) => ++list.count)],
    ["a URL", change(() => new URL("file:///"), (url) => (url.hash += "a").length)],
    ["an error's message", change(() => new Error(), (error) => (error.message += "a").length)],
    ["where a RegExp has got to", change(() => /a/g, (pattern) => Number(pattern.test("a")))],
    ["what a getter changes", change(() => new Ticket(), (ticket) => ticket.next)],
    ["a mark on a date", change(() => Object.assign(DateTime.now(), { count: 0 }), (date) => ++date.count)],
  ])("are noticed, once, in %s", async (_, run) => {
    expect(await run()).toEqual([[4, 4], ["CACHED_RECORDS_MUTATED"]]);
  });

  it("are noticed in every cache that holds the same objects", async () => {
    const all = session.parallelize([{ count: 0 }, { count: 0 }], 1).cache();
    const some = all.filter(() => true).cache();
    await some.count();
    const [counts] = await withWarnings(session, async () => [
      await some.map((record) => ++record.count).sum(),
      await all.map((record) => record.count).sum(),
    ]);
    expect(counts).toEqual([2, 0]);
  });

  it("draw a warning where they cannot be seen", async () => {
    const [, ofPrivate] = await twice(() => new Counter(), Number, 200);
    const [, ofList] = await twice(() => new Log(), Number, 200);
    const [, ofIterator] = await twice((n) => [n].values(), Number);
    expect([ofPrivate, ofList, ofIterator]).toEqual(Array(3).fill(["CACHED_RECORDS_UNCHECKED"]));
  });

  it("do not include the caches inside a package's values", async () => {
    const dated = (day: number) => ({ at: DateTime.utc(2024, 1, 1 + day), lasts: Duration.fromObject({ day }) });
    const outcome = await twice(dated, ({ at, lasts }) => Number(at.toFormat("cccc W") !== lasts.toHuman()));
    expect(outcome).toEqual([[4, 4], []]);
  });
});
