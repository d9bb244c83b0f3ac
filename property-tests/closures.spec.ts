/** Random programs with captures, classes and shared objects give on an executor what they give with arrays. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { onEachBackend } from "../spec/support/backends.ts";

/** `#` stands for a number, and `$` for an earlier declaration. Each makes something with a method `at(n)`. */
const DECLARATIONS = [
  "{ k: #, at(n) { return n + this.k; } }",
  "{ inner: $, get twice() { return this.inner.at(#) * 2; }, at(n) { return this.twice - n; } }",
  "new (class { #k = #; #other = $; at(n) { return this.#other.at(n) + this.#k; } })()",
  "new (class extends Base { static k = #; at(n) { return super.at(n) * this.constructor.k; } })($)",
  "Object.freeze({ at: (n) => (n % 3) + # })",
  "((table) => ({ at: (n) => table.get(n % 2).at(n) }))(new Map([[0, $], [1, $]]))",
  "((cache) => ({ at: (n) => (cache[n] ??= $.at(n) + #) }))({})",
  "((ring) => ((ring.next = { back: ring }), ring))({ k: #, at(n) { return this.next.back.k * n; } })",
  "{ at: Base.prototype.at.bind(new Base($)) }",
  "(() => { let k; const set = (n) => { k = n + #; }; return { at(n) { set(n); return k; } }; })()",
  "$",
];

/** A record is a number and one of the declared objects. */
const STEPS = [
  ".map(([n, o]) => [$.at(n) % 1000, o])",
  ".map(([n, o]) => [o.at(n) % 1000, $])",
  ".map(([n, o]) => [n, n % 2 ? $ : o])",
  ".map(([n, o]) => [n + Number(o instanceof Base) + 2 * Number(o === $), o])",
  ".map(([n, o]) => [n, new Base(o)])",
  ".filter(([n, o]) => o !== $ || n % 3 === 0)",
  ".flatMap(([n, o]) => (new Set([$, $]).has(o) ? [[n, o], [n + #, $]] : [[n, o]]))",
];

const BASE = "class Base { constructor(next) { this.next = next; } at(n) { return this.next.at(n) + 1; } }";

const program = fc
  .record({
    declarations: fc.array(fc.constantFrom(...DECLARATIONS), { minLength: 1, maxLength: 6 }),
    steps: fc.array(fc.constantFrom(...STEPS), { minLength: 2, maxLength: 6 }),
    choices: fc.array(fc.nat(99), { minLength: 16, maxLength: 16 }),
  })
  .map(({ declarations, steps, choices }) => {
    let used = 0;
    const choose = (count: number) => choices[used++ % choices.length]! % count;
    const fill = (text: string, known: number) =>
      text.replace(/\$|#(?![a-z])/g, (mark) => (mark === "$" ? `v${choose(known)}` : `${choose(9) + 1}`));
    return [
      `"use strict"; ${BASE} const v0 = { at: (n) => n };`,
      ...declarations.map((text, i) => `const v${i + 1} = ${fill(text, i + 1)};`),
      "return numbers.map((n) => [n, v1])",
      ...steps.map((text) => fill(text, declarations.length + 1)),
      ".map(([n, o]) => [n, o.at(n)]);",
    ].join("\n");
  });

onEachBackend("a random program", (session) => {
  it("gives what it gives with arrays", () =>
    fc.assert(
      fc.asyncProperty(program, async (text) => {
        const run = new Function("numbers", text);
        const numbers = [0, 1, 2, 3, 4, 5];
        expect(await run(session.parallelize(numbers, 2)).collect()).toEqual(run(numbers));
      }),
      { seed: 14, numRuns: 60 },
    ));
});
