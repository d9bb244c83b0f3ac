import Big from "big.js";
import Decimal from "decimal.js";
import * as Immutable from "immutable";
import { registerClass, StorageLevel } from "lineal";
import { expect, it } from "vitest";
import { onEachBackend, upTo } from "../../../support/backends";
import { withWarnings } from "../../../support/warnings";

const secrets = new WeakMap<object, { amount: unknown }>();

class Purse {
  constructor(amount: unknown) {
    secrets.set(this, { amount });
  }
  get amount(): unknown {
    return secrets.get(this)?.amount;
  }
  plus(other: Purse): Purse {
    return new Purse(Number(this.amount) + Number(secrets.get(other)!.amount));
  }
}

class Cents {
  static readonly ZERO = new Cents(0);
  readonly #count: number;
  constructor(count: number) {
    this.#count = count;
  }
  get count(): number {
    return this.#count;
  }
  plus(other: Cents): Cents {
    return new Cents(this.#count + other.#count);
  }
}

registerClass(Cents, { encode: (cents) => cents.count, decode: (count) => new Cents(count) });
registerClass(URL, { encode: (url) => url.href, decode: (href) => new URL(href) });

onEachBackend("records with state out of sight", (session) => {
  const amounts = (purses: Purse[]) => purses.map(({ amount }) => amount);

  it("keep what their class holds in a WeakMap, in both directions", async () => {
    const sent = session.parallelize([new Purse(1), new Purse("two")], 2).repartition(1);
    expect(await sent.map(({ amount }) => amount).collect()).toEqual([1, "two"]);
    expect(
      amounts(
        await session
          .range(3)
          .map((n) => new Purse(n))
          .collect(),
      ),
    ).toEqual([0, 1, 2]);
    expect(amounts(await session.parallelize([new Purse(/a/), new Purse(new Purse(1))]).take(1))).toEqual([/a/]);
  });

  it.each([StorageLevel.MEMORY_ONLY, StorageLevel.DISK_ONLY])("keep it in a cache at %s", async (level) => {
    const bonus = new Purse(10);
    const purses = session
      .range(1, 4)
      .map((n) => new Purse(n))
      .persist(level);
    await purses.count();
    const total = await purses.map((purse) => purse.plus(bonus)).fold(new Purse(0), (a, b) => a.plus(b));
    expect(total.amount).toBe(36);
  });

  it("keep it when a factory or a helper puts it there", async () => {
    const fields = new WeakMap<object, { name?: string }>();
    const own = (owner: object) => fields.get(owner) ?? (fields.set(owner, {}), fields.get(owner)!);
    const methods = {
      name(): string | undefined {
        return own(this).name;
      },
    };
    const person = Object.create(methods) as typeof methods;
    own(person).name = "Ada";
    expect(
      await session
        .parallelize([person])
        .repartition(2)
        .map((each) => each.name())
        .collect(),
    ).toEqual(["Ada"]);
  });

  it("keep fields that are not enumerable, and refuse those under a symbol", async () => {
    const tagged = Object.defineProperty({ id: 1 }, "tag", { value: "x" });
    const [copy] = await session.parallelize([tagged]).repartition(2).collect();
    expect([Object.keys(copy!), Reflect.get(copy!, "tag")]).toEqual([["id"], "x"]);
    class Coy {
      constructor(readonly id: number) {
        Object.defineProperty(this, Symbol("state"), { value: 1 });
      }
    }
    expect(() => session.parallelize([new Coy(1)])).toThrow(/record\["Symbol\(state\)"\].*registerClass/);
  });

  it("keep the value of a hidden getter, and draw a warning for what cannot follow them", async () => {
    const sizes = new Map<object, number>();
    class Box {
      declare readonly size: number;
      constructor(size: number) {
        sizes.set(this, size);
        Object.defineProperties(this, { size: { get: () => size }, measure: { value: () => size } });
      }
    }
    const [size, warnings] = await withWarnings(session, () =>
      session
        .parallelize([new Box(3)])
        .map((box) => Reflect.get(box, "size"))
        .first(),
    );
    expect([size, warnings.sort()]).toEqual([
      3,
      [
        expect.stringMatching(/^RECORD_STATE_LOST: A record .*"measure"/),
        expect.stringMatching(/^RECORD_STATE_LOST: Box .*"sizes"/),
      ],
    ]);
  });

  it("draw a warning if they are proxies", async () => {
    const doubling = (n: number) =>
      new Proxy({ n }, { get: (target, key) => (key === "twice" ? n * 2 : Reflect.get(target, key)) });
    expect(await withWarnings(session, () => session.range(2).map(doubling).collect())).toEqual([
      [{ n: 0 }, { n: 1 }],
      [expect.stringMatching(/^RECORD_STATE_LOST: A record holds a Proxy/)],
    ]);
  });

  it("are refused if that state holds the instance itself", () => {
    const holder: unknown[] = [];
    holder.push(new Purse(holder));
    expect(() => session.parallelize([{ purse: holder[0] }])).toThrow(
      /Purse, whose private state holds the instance itself/,
    );
  });

  it("may be Immutable's collections, which go on working", async () => {
    const map = Immutable.Map(upTo(40).map((n) => [n, n] as const));
    const changed = await session
      .parallelize([map])
      .map((each) => each.remove(3).set(99, 1))
      .first();
    expect(changed.remove(4).toObject()).toEqual(map.remove(3).set(99, 1).remove(4).toObject());
  });

  it("may be decimals, which stay instances of their own class", async () => {
    const total = await session
      .parallelize(
        upTo(100).map(() => new Decimal("0.1")),
        3,
      )
      .reduce((a, b) => a.plus(b));
    expect([total.toString(), total.constructor]).toEqual(["10", Decimal]);
    const [row] = await session
      .parallelize(["0.1"])
      .map((text) => ({ price: new Big(text), pattern: /a/ }))
      .collect();
    expect(row!.price.times(3).toString()).toBe("0.3");
    const Rough = Decimal.clone({ precision: 2 });
    const thirds = session.parallelize([new Rough(1), new Decimal(1)], 1).map((one) => one.div(3));
    expect((await thirds.collect()).map(String)).toEqual(["0.33", "0.33333333333333333333"]);
  });
});

onEachBackend("a registered class", (session) => {
  const counts = (all: Cents[]) => all.map(({ count }) => count);

  it("travels as records and keys, and through a checkpoint", async () => {
    const cents = session
      .range(6)
      .map((n) => new Cents(n % 3))
      .distinct()
      .checkpoint();
    expect(counts(await cents.collect()).sort()).toEqual([0, 1, 2]);
    const stored = await session.checkpointFile<Cents>(cents.getCheckpointFile()!).collect();
    expect([counts(stored).sort(), stored[0]]).toEqual([[0, 1, 2], expect.any(Cents)]);
    expect((await cents.fold(Cents.ZERO, (a, b) => a.plus(b))).count).toBe(3);
  });

  it("travels in captures and broadcasts, and in records that need the general path", async () => {
    const [fee, prices] = [new Cents(5), session.broadcast(new Map([["tea", new Cents(300)]]))];
    const bills = session.parallelize(["tea"]).map((item) => [prices.value.get(item)!.plus(fee).plus(Cents.ZERO), /a/]);
    expect((await bills.first())[0].count).toBe(305);
    const links = session.parallelize([new URL("http://localhost/a")]).map((url) => new URL("b", url));
    expect((await links.first()).href).toBe("http://localhost/b");
  });

  it("may leave behind what could never travel", async () => {
    class Client {
      readonly ready = Promise.resolve();
      constructor(readonly name: string) {}
    }
    registerClass(Client, { encode: ({ name }) => name, decode: (name) => new Client(name) });
    const client = new Client("north");
    expect(
      await session
        .range(1)
        .map(() => [client, client.ready instanceof Promise])
        .first(),
    ).toEqual([client, true]);
  });
});

it("registerClass refuses what makes no sense, and names a function that fails", async () => {
  const identity = { encode: (value: never) => value, decode: (value: never) => value };
  expect(() => registerClass({} as never, identity)).toThrow(/needs a class first/);
  expect(() => registerClass(Date as never, identity)).toThrow(/does not travel already/);
  expect(() => registerClass(Purse, { encode: String } as never)).toThrow(/encode, decode/);
  const { encodeFrames, decodeFrame } = await import("#lib/core/storage/frames");
  class Broken {
    constructor(readonly text: string) {}
  }
  registerClass(Broken, { encode: ({ text }) => JSON.parse(text) as unknown, decode: () => undefined as never });
  expect(() => encodeFrames([new Broken("{")])).toThrow(/encode function that was registered for Broken threw/);
  expect(() => encodeFrames([new Broken("1")]).map(decodeFrame)).toThrow(/returns an instance of Broken/);
});
