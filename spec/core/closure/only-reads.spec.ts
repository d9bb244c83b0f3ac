import { expect, it } from "vitest";
import { onlyReads } from "#lib/core/closure/only-reads";
import { ship } from "#lib/core/closure/ship";

const judge = (source: string): boolean => onlyReads(ship(new Function(`return ${source}`)(), "a function").wire);

it.each([
  "(r) => r.a * (r.b + 1)",
  "({ a, b }) => [a, { ...b }]",
  "(r) => (r.a >= 1 && r.b !== 'x' ? r.c : null)",
  "function total(a, b) { return a + b; }",
])("%s only reads", (source) => expect(judge(source)).toBe(true));

it.each([
  "(r) => r.a++",
  "(r) => --r.a",
  "(r) => (r.a = 1)",
  "(r) => (r.a >>= 1)",
  "(r) => (r.a >>>= 1)",
  "(r) => (r.a <<= 1)",
  "(r) => (r.a ??= 1)",
  "(r) => ([r.a] = [1])",
  "(r) => delete r.a",
  "(r) => r.list.pop()",
  "(r) => r.list['pop'] ()",
  "(r) => r.list.pop?.()",
  "(r) => (r.list.pop)()",
  "(r) => r.list.pop /* */ ()",
  "(r) => r.list.pop``",
  "(r) => { for (r.a of [1]); }",
  "Object.freeze",
])("%s may not", (source) => expect(judge(source)).toBe(false));
