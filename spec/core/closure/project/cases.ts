/* eslint-disable prefer-rest-params, @typescript-eslint/no-explicit-any, @typescript-eslint/no-extraneous-class */
import { createHash } from "node:crypto";
import { EventEmitter } from "node:events";
import { Socket } from "node:net";
import * as path from "node:path";
import { promisify } from "node:util";
import { gunzipSync, gzip } from "node:zlib";
import * as E from "fp-ts/lib/Either.js";
import { flow, pipe } from "fp-ts/lib/function.js";
import * as Monoid from "fp-ts/lib/Monoid.js";
import * as N from "fp-ts/lib/number.js";
import * as O from "fp-ts/lib/Option.js";
import * as t from "io-ts";
import * as library from "./library.ts";
import { getTable, isEven, label, Shape, Triangle } from "./library.ts";

export type Closure = (n: number) => unknown;

const RATE = 3;
const { max } = Math;

/** Each makes a function that must give on an executor what it gives when it is simply called. */
export const travelling: Record<string, () => Closure> = {
  "no captures": () => (n) => n + 1,
  "constants and lets": () => {
    let offset = 1;
    offset += 4;
    return (n) => n * RATE + offset;
  },
  "a variable that holds undefined": () => {
    let missing: number | undefined;
    return (n) => missing ?? n;
  },
  "helpers from another file": () => (n) => [label(n), isEven(n)],
  "one member of a namespace": () => (n) => library.label(n),
  recursion: () =>
    function factorial(n): number {
      return n < 2 ? 1 : n * factorial(n - 1);
    },
  "a lazy cache": () => (n) => getTable()[n],
  "helpers that share a variable": () => {
    let calls = 0;
    let notify = (by: number) => by;
    const bump = () => ((notify = (by) => -by), calls++);
    const reset = () => (calls = 0);
    const read = () => ({ calls, sign: notify(1) });
    return () => (reset(), bump(), bump(), read());
  },
  "two counters from one factory": () => {
    const counter = () => {
      let count = 0;
      return { up: () => ++count, clear: () => (count = 0) };
    };
    const [a, b] = [counter(), counter()];
    return () => (a.clear(), b.clear(), a.up(), a.up(), [a.up(), b.up()]);
  },
  "classes, inheritance and statics": () => {
    const unit = new Triangle(1);
    return (n) => [Triangle.of(n).describe(), unit.describe(), unit instanceof Shape, [...unit]];
  },
  "mixins and computed keys": () => {
    const key = "twice";
    const doubling = (Base: typeof Shape) =>
      class extends Base {
        [key]() {
          return this.size * 2;
        }
      };
    const Doubling = doubling(Shape);
    return (n) => new Doubling(n).twice();
  },
  "static initializers do not run again": () => {
    let made = 0;
    class Ticket {
      static serial = ++made;
      static {
        made += 10;
      }
    }
    return () => [Ticket.serial, made];
  },
  "subclasses of built-ins": () => {
    class Tally extends Map<string, number> {
      total() {
        return [...this.values()].reduce((a, b) => a + b, 0);
      }
    }
    class Refusal extends RangeError {
      code = 7;
    }
    class Bus extends EventEmitter {}
    const [tally, error, bus] = [new Tally([["a", 2]]), new Refusal("no"), new Bus()];
    return () => [
      tally.total(),
      error.message,
      error.code,
      error instanceof RangeError,
      bus.emit("x"),
      new Refusal().code,
    ];
  },
  "constructor functions": () => {
    function Old(this: any, n: number) {
      this.n = n;
    }
    Old.prototype.next = function () {
      return this.n + 1;
    };
    const old = new (Old as any)(5);
    return (n) => [new (Old as any)(n).next(), old.next(), old instanceof Old];
  },
  "private fields": () => {
    class Account {
      static #opened = 0;
      #balance: number;
      #id = ++Account.#opened;
      constructor({ balance }: { balance: number }) {
        this.#balance = balance;
      }
      #fee() {
        return this.#id;
      }
      after(n: number) {
        return [this.#balance - n - this.#fee(), Account.#opened];
      }
    }
    class Savings extends Account {
      #balance = [100];
      bonus = (n: number) => this.#balance[0]! + n;
    }
    const savings = new Savings({ balance: 50 });
    return (n) => [savings.after(n), savings.bonus(n)];
  },
  "this in an arrow, beside a field that cannot travel": () => {
    class Job {
      factor = 4;
      socket = new Socket();
      scale(n: number) {
        return n * this.factor;
      }
      mapper(): Closure {
        return (n) => this.scale(n) + this.factor;
      }
    }
    return new Job().mapper();
  },
  "this in an async arrow that destructures": () => {
    class Job {
      #factor = 4;
      run = async ({ n }: { n: number }, [m] = [1]) => n * m! * this.#factor;
    }
    const { run } = new Job();
    return (n) => run({ n });
  },
  "bound functions": () => {
    const triangle = new Triangle(2);
    const describe = triangle.describe.bind(triangle);
    const atLeastTwo = Math.max.bind(null, 2);
    return (n) => [describe(), atLeastTwo(n)];
  },
  "methods, getters and super in object literals": () => {
    const base = { greet: () => "hello" };
    const child = {
      __proto__: base,
      name: "x",
      get loud() {
        return this.name.toUpperCase();
      },
      greet() {
        return `${super.greet()} ${this.loud}`;
      },
      async *"odd name"() {
        yield 1;
      },
    };
    return async () => [child.greet(), (await child["odd name"]().next()).value];
  },
  "generators and arguments": () => {
    function* upTo(n: number) {
      for (let i = 0; i < n; i++) yield i * RATE;
    }
    function first(_: number) {
      return () => arguments[0];
    }
    const nine = first(9);
    return (n) => [...upTo(n), nine()];
  },
  "collections, patterns and dates": () => {
    const [map, set, pattern, date] = [new Map([[1, "a"]]), new Set([2]), /^\d$/u, new Date(86_400_000)];
    const odd = [-0, NaN, 2n ** 70n, undefined, "\ud800", Object.assign(new Array(3), { 1: "hole" })];
    return (n) => [
      map.get(n),
      set.has(n),
      pattern.test(`${n}`),
      date.toISOString(),
      odd.map(String),
      1 / Number(odd[0]),
    ];
  },
  "bytes, URLs and formatters": () => {
    const words = new Uint16Array([1, 2, 3]);
    const bytes = new Uint8Array(words.buffer, 2);
    const [buffer, url] = [Buffer.from("héllo"), new URL("file:///a?b=1")];
    const money = new Intl.NumberFormat("de-DE", { style: "currency", currency: "EUR" });
    const clock = new Intl.DateTimeFormat("en-GB", { timeZone: "Asia/Tokyo", hour: "2-digit", minute: "2-digit" });
    const decoder = new TextDecoder("latin1");
    return (n) => {
      words[1] = n;
      return [
        bytes[0],
        buffer.toString(),
        url.searchParams.get("b"),
        money.format(n),
        clock.format(0),
        decoder.decode(buffer),
      ];
    };
  },
  "cycles and shared identity": () => {
    const ring: any = { name: "ring" };
    ring.next = { back: ring, self: () => ring };
    const owners = new WeakMap([[ring, "me"]]);
    return () => [ring.next.back === ring, ring.next.self() === ring, owners.get(ring)];
  },
  "frozen objects and proxies": () => {
    const frozen = Object.freeze({ list: Object.freeze([1]) });
    const echo = new Proxy({} as Record<string, string>, {
      get: (_, key) => (typeof key === "string" ? key : undefined),
    });
    return () => [Object.isFrozen(frozen), Object.isFrozen(frozen.list), frozen.list[0], echo["word"]];
  },
  symbols: () => {
    const [own, shared, { iterator }] = [Symbol("own"), Symbol.for("shared"), Symbol];
    const tagged = { [own]: 1, [shared]: 2 };
    return () => [tagged[own], tagged[Symbol.for("shared") as any], iterator === Symbol.iterator];
  },
  "globals that the program added": () => {
    Object.assign(globalThis, { addedLimit: 8, addedTable: { a: 1 } });
    // @ts-expect-error It is not declared.
    return (n) => [n + addedLimit, (globalThis as any).addedTable.a, globalThis.Math.abs(-n)];
  },
  "a native function itself": () => String,
  "aliases of built-ins": () => (n) => max(n, 2),
  "built-in modules": () => {
    const compress = promisify(gzip);
    const name = "posix";
    return async (n) => [
      createHash("md5").update(`${n}`).digest("hex"),
      path[name].join("a", "b"),
      gunzipSync(await compress(`${n}`)).toString(),
    ];
  },
  "fp-ts combinators": () => {
    const Totals = Monoid.struct({ sum: N.MonoidSum });
    return flow(
      O.fromPredicate((n: number) => n > 1),
      O.map((n) => pipe(Totals.concat({ sum: n }, Totals.empty), ({ sum }) => sum * RATE)),
      O.getOrElse(() => -1),
    );
  },
  "io-ts codecs": () => {
    const Tree: t.Type<unknown> = t.recursion("Tree", () => t.type({ size: t.Int, kids: t.array(Tree) }));
    const Row = t.intersection([t.type({ tree: Tree }), t.partial({ tag: t.union([t.literal("a"), t.null]) })]);
    return (n) => [E.isRight(Row.decode({ tree: { size: n / 2, kids: [] }, tag: null })), Row instanceof t.Type];
  },
};

/** Each hands `define` a function that must be refused there and then. Names in quotes are lost to a minifier. */
export const refused: Record<string, { code: string; says: string[]; run(define: (f: Closure) => unknown): unknown }> =
  {
    "a socket": {
      code: "UNSHIPPABLE_VALUE",
      says: ['"database.pool[0]"', ".pool[0]", "a Socket", "mapPartitions"],
      run(define) {
        const database = { pool: [new Socket()] };
        define(() => database.pool.length);
      },
    },
    "a promise behind a helper": {
      code: "UNSHIPPABLE_VALUE",
      says: ['"lookUp → pending"', "a Promise", "Await it"],
      run(define) {
        const pending = Promise.resolve(1);
        const lookUp = () => pending;
        define(() => lookUp());
      },
    },
    "an assignment to an outer variable": {
      code: "ASSIGNS_OUTER_VARIABLE",
      says: ['"total"', "accumulator"],
      run(define) {
        let total = 0;
        define((n) => (total += n));
      },
    },
    "a constant that is declared later": {
      code: "UNINITIALIZED_VARIABLE",
      says: ['"late"', "move the declaration"],
      run(define) {
        define((n) => n + late);
        const late = Math.random();
      },
    },
  };
