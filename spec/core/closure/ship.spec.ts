import { deserialize, serialize } from "node:v8";
import { describe, expect, it } from "vitest";
import { describeClass, resolveClass } from "#lib/core/closure/classes";
import { packagesOf, revive } from "#lib/core/closure/revive";
import { ship } from "#lib/core/closure/ship";
import { Handle, STAYS_ON_DRIVER } from "#lib/core/closure/shipped";
import { refused, travelling } from "./project/cases.ts";
import * as O from "fp-ts/lib/Option.js";

const send = (value) => deserialize(serialize(ship(value, "the function").wire));
const copy = (value) => revive(send(value), () => undefined);
const failure = (run) => {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error("It did not fail.");
};

describe("a revived function gives what the original gives", () => {
  it.each(Object.entries(travelling))("%s", async (_, make) => {
    const revived = copy(make());
    const original = make();
    for (const n of [1, 2, 3]) expect(await revived(n)).toEqual(await original(n));
  });
});

it("a class that Node loads on first use, or does not name, travels as itself", () => {
  const classes = [FormData, Headers, Object.getPrototypeOf(Int8Array)];
  for (const type of classes) expect(copy(() => type)()).toBe(type);
});

describe("what cannot travel is refused by name", () => {
  it.each(Object.entries(refused))("%s", (_, { code, says, run }) => {
    const error = failure(() => run(send));
    expect(error).toMatchObject({ name: "ClosureError", code });
    for (const words of says) expect(error.message).toContain(words);
  });

  it.each([
    ["a Generator", (function* () {})()],
    ["an Array Iterator", [].values()],
    ["a Timeout", setTimeout(() => {}, 0)],
    ["a SharedArrayBuffer", new Int32Array(new SharedArrayBuffer(4))],
    ["an AbortController", new AbortController()],
    ["a Headers", new Headers()],
    ["a WeakRef", new WeakRef({})],
    ["Use a join", { [STAYS_ON_DRIVER]: "Use a join." }],
  ])("%s", (words, value) => {
    expect(() => send(() => value)).toThrow(new RegExp(`"value.*${words}`));
  });
});

describe("state", () => {
  it("is copied when shipped, and is fresh for each revival", () => {
    let step = 1;
    const seen = [];
    const record = () => seen.push(step) * step;
    const first = send(record);
    step = 10;
    const task = revive(first);
    expect([task(), task(), revive(first)(), copy(record)()]).toEqual([1, 2, 1, 10]);
    expect(seen).toEqual([]);
  });

  it("restarts a helper's counter for each revival", () => {
    let count = 0;
    const next = () => ++count;
    const wire = send(() => next());
    expect([revive(wire)(), revive(wire)()]).toEqual([1, 1]);
  });

  it("keeps a lazy cache, with what its loader filled in", () => {
    let model;
    const words = [];
    function getModel() {
      if (!model) model = { size: words.push("loaded") };
      return model;
    }
    const wire = send(() => [getModel(), words.length]);
    const [[first], [second, count]] = [revive(wire)(), revive(wire)()];
    expect(second).toBe(first);
    expect(count).toBe(1);
    expect(model).toBeUndefined();
  });

  it("does not keep a cache of something that came from a record", () => {
    let first;
    const remember = (n) => (first ??= n);
    const wire = send((n) => remember(n));
    expect([revive(wire)(1), revive(wire)(2)]).toEqual([1, 2]);
  });

  it("keeps a class away from the driver's data, while its instances remain instances", () => {
    const made = [];
    class Tracked {
      readonly kind = "tracked";
      constructor() {
        made.push(this);
      }
    }
    expect(copy(() => new Tracked())()).toBeInstanceOf(Tracked);
    expect(copy((value) => value instanceof Tracked)(Object.create(Tracked.prototype))).toBe(true);
    expect(made).toEqual([]);
  });

  it("gives a kept helper the handles of the present task", () => {
    const counter = new (class extends Handle {
      ticket = { kind: "accumulator", id: "a" };
    })();
    let model;
    const use = () => [(model ??= {}), counter][1];
    const shipped = ship(() => use(), "the function");
    expect(shipped.handles).toEqual([counter]);
    expect(["one", "two"].map((task) => revive(shipped.wire, () => task)())).toEqual(["one", "two"]);
  });
});

describe("values", () => {
  it("copies a long chain without recursion", () => {
    let list = null;
    for (let i = 0; i < 50_000; i++) list = { i, list };
    expect(copy(list).list.i).toBe(49_998);
  });

  it("keeps a key named __proto__ as data", () => {
    expect(Object.keys(copy(JSON.parse('{"__proto__": {"a": 1}}')))).toEqual(["__proto__"]);
  });

  it("revives a shipped value inside another as itself", () => {
    expect(copy({ inner: ship((n) => n * 2, "the function") }).inner(4)).toBe(8);
  });

  it("keeps sloppy functions sloppy and strict ones strict", () => {
    const [sloppy, strict] = ["", "'use strict';"].map((mode) =>
      new Function(`${mode} return () => 0, function () { return this }`)(),
    );
    expect([copy(sloppy)() === globalThis, copy(strict)()]).toEqual([true, undefined]);
  });

  it("never runs an arrow function while looking for its this", () => {
    const owner = {
      runs: 0,
      make() {
        return (n = this.runs++) => (this.runs += 1 + n);
      },
    };
    expect(copy(owner.make())(0)).toBe(1);
    expect(owner.runs).toBe(0);
  });

  it("nor one whose first call is in a default value, or that is nested in another", () => {
    const owner = {
      runs: 0,
      make() {
        return () =>
          ([n] = [Math.abs(-1)], m = (String(0), 0)) =>
            (this.runs += 1 + n + m);
      },
    };
    expect([copy(owner.make()())(), copy(owner.make())()()]).toEqual([2, 2]);
    expect(owner.runs).toBe(0);
  });

  it("names the packages that a function needs", () => {
    expect(packagesOf(send((n) => O.some(n)))).toEqual([{ name: "fp-ts", root: expect.stringMatching(/fp-ts$/) }]);
  });
});

describe("classes of records", () => {
  it("resolve on the driver to the user's own", () => {
    const scale = 2;
    class Point {
      size() {
        return scale;
      }
    }
    const revived = Object.getPrototypeOf(copy(() => new Point())());
    expect(describeClass(revived).id).toBe(describeClass(Point.prototype).id);
    expect(resolveClass(deserialize(serialize(describeClass(revived))))).toBe(Point.prototype);
  });

  it("are refused if private fields would be lost", () => {
    class Secret {
      #key = 1;
      key() {
        return this.#key;
      }
    }
    expect(() => describeClass(class extends Secret {}.prototype)).toThrow(/Secret cannot be a record.*#private/);
  });
});
