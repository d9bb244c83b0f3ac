import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { ownFolder, ownSession, upTo } from "../../../support/backends";

type Case = () => (n: number) => unknown;

async function warningsOf(operator: "foreach" | "map", f: (n: number) => unknown): Promise<string[]> {
  const session = ownSession("inline");
  const warnings: string[] = [];
  session.on("warning", ({ code, message }) => warnings.push(`${code}: ${message}`));
  const numbers = session.parallelize([1, 2, 3], 2);
  await (operator === "map" ? numbers.map(f).count() : numbers.foreach(f));
  return warnings;
}

class Stats {
  total = 0;
  readonly all: number[] = [];
  record(n: number) {
    this.total += n;
  }
  gatherer() {
    return (n: number) => void this.all.push(n);
  }
}

const addTo = (list: number[], n: number) => list.push(n);
const gatherIn = (result: { items: number[] }, n: number) => void addTo(result.items, n);
const squareOf = (cache: Map<number, number>, n: number) => cache.get(n) ?? cache.set(n, n * n).get(n);

const lostAnywhere: Record<string, Case> = {
  passed:
    (passed: number[] = []) =>
    (n) =>
      void addTo(passed, n),
  "result.items":
    (result = { items: [0] }) =>
    (n) =>
      gatherIn(result, n),
  "state.rows":
    (state = { rows: [0] }) =>
    (n) => {
      const { rows } = state;
      rows.push(n);
    },
  buckets:
    (buckets = [{ total: 0 }]) =>
    (n) => {
      for (const bucket of buckets) bucket.total += n;
    },
  unique:
    (unique = new Set<number>()) =>
    (n) =>
      !unique.has(n) && !!unique.add(n),
  out:
    (out: number[] = []) =>
    (n) =>
      out.push(n),
  "seen.n":
    (seen = { n: 0 }) =>
    () =>
      seen.n++,
  counts:
    (counts: Record<number, number> = {}) =>
    (n) => {
      counts[n] = (counts[n] ?? 0) + 1;
    },
  "report.rows":
    (report = { scale: 2, rows: new Set() }) =>
    (n) =>
      void report.rows.add(n),
  stats:
    (stats = new Stats()) =>
    (n) =>
      stats.record(n),
  "this.all": () => new Stats().gatherer(),
  merged:
    (merged = {}) =>
    (n) =>
      void Object.assign(merged, { [n]: n }),
  total() {
    let total = 0;
    const add = (n: number) => void (total += n);
    return (n) => add(n);
  },
};

const lostInForeach: Record<string, Case> = {
  "this of push.bind(…)": (out: number[] = []) => out.push.bind(out),
  "this of record.bind(…)": (stats = new Stats()) => stats.record.bind(stats),
  users:
    (users = [{ id: 0, n: 0 }]) =>
    (n) =>
      users.find(({ id }) => id < n)!.n++,
  assigned:
    (assigned = {}) =>
    (n) =>
      Object.assign(assigned, { [n]: n }),
  kept(kept: number[] = []) {
    const keep = (n: number) => {
      if (!kept.includes(n)) kept.push(n);
    };
    return (n) => keep(n);
  },
};

const harmless: Record<string, Case> = {
  "a cache that a helper fills":
    (cache = new Map<number, number>()) =>
    (n) =>
      squareOf(cache, n),
  "a table that grows on demand":
    (squares = [0]) =>
    (n) => {
      while (squares.length <= n) squares.push(squares.length ** 2);
      return squares[n];
    },
  "a scratch list under another name":
    (scratch = { list: [0] }) =>
    (n) => {
      const { list } = scratch;
      list.length = 0;
      addTo(list, n);
      return list.join();
    },
  "a cache":
    (cache = new Map<number, number>()) =>
    (n) => {
      if (!cache.has(n)) cache.set(n, n * n);
      return cache.get(n);
    },
  "a cache in an object":
    (cache: Record<number, number> = {}) =>
    (n) =>
      (cache[n] ??= n * n),
  "a scratch list":
    (scratch: number[] = []) =>
    (n) => {
      scratch.length = 0;
      scratch.push(n, n);
      return scratch.join();
    },
  "a scratch total":
    (scratch = { sum: 0 }) =>
    (n) => {
      scratch.sum = 0;
      for (let i = 0; i < n; i++) scratch.sum += i;
      return scratch.sum;
    },
  "two views of one buffer":
    (floats = new Float32Array(1), bits = new Uint32Array(floats.buffer)) =>
    (n) => {
      floats[0] = n;
      return bits[0];
    },
  "a local list": () => (n) => [n].push(n),
};

describe("changing a captured value", () => {
  it.each(Object.entries(lostAnywhere))("warns once about %s", async (name, make) => {
    const warning = new RegExp(`^CHANGES_CAPTURED_VALUE.*"${name}".*collect.*accumulator`);
    for (const operator of ["foreach", "map"] as const)
      expect(await warningsOf(operator, make()), operator).toEqual([expect.stringMatching(warning)]);
  });

  it("warns in foreach even if the function reads the value", async () => {
    const groups = new Map([[0, [0]]]);
    const group = (n: number) => (groups.has(0) ? groups.get(0)!.push(n) : undefined);
    expect(await warningsOf("foreach", group)).toEqual([expect.stringContaining('"groups"')]);
  });

  it.each(Object.entries(lostInForeach))("warns in foreach about %s", async (name, make) => {
    expect(await warningsOf("foreach", make())).toEqual([expect.stringContaining(`changes "${name}"`)]);
  });

  it("warns in foreach about a global of the program's", async () => {
    Object.assign(globalThis, { grandTotal: 0 });
    onTestFinished(() => void Reflect.deleteProperty(globalThis, "grandTotal"));
    const add = (n: number) => ((globalThis as unknown as { grandTotal: number }).grandTotal += n);
    expect(await warningsOf("foreach", add)).toEqual([expect.stringContaining('"globalThis.grandTotal"')]);
  });

  it("warns in foreach about what a package fills, and not about what it reads", async () => {
    const folder = join(ownFolder(), "node_modules/path-kit");
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), '{ "name": "path-kit" }');
    writeFileSync(join(folder, "index.js"), "exports.set = (o, k, v) => { o[k] = v; }; exports.get = (o, k) => o[k];");
    writeFileSync(join(folder, "setter.js"), "module.exports = () => (o, k, v) => Reflect.set(o, k, v);");
    const set = createRequire(join(folder, "../../main.js"))("path-kit/setter.js")();
    const kit = createRequire(join(folder, "../../main.js"))("path-kit");
    const out = {};
    expect(await warningsOf("foreach", (n) => kit.set(out, n, n))).toEqual([expect.stringContaining('"out"')]);
    expect(await warningsOf("foreach", (n) => set(out, n, n))).toEqual([expect.stringContaining('"out"')]);
    expect(await warningsOf("foreach", (n) => kit.get(out, n))).toEqual([]);
  });

  it.each(Object.entries(harmless))("is fine in foreach for a helper to keep %s", async (_, make) => {
    const helper = make();
    expect(await warningsOf("foreach", (n) => void helper(n))).toEqual([]);
  });

  it.each(Object.entries(harmless))("is fine in map for %s", async (_, make) => {
    expect(await warningsOf("map", make())).toEqual([]);
  });

  it("is fine in foreach to reset a pattern, or to change what a method has made", async () => {
    const rules = [{ pattern: /1/g }];
    const forms = { get: (id: number) => ({ id, isSent: false }) };
    const drafts = { find: forms.get };
    const send = (n: number) => {
      for (const rule of rules) rule.pattern.lastIndex = 0;
      const form = forms.get(n);
      form.isSent = true;
      drafts.find(n).isSent = true;
    };
    expect(await warningsOf("foreach", send)).toEqual([]);
  });

  it("is fine for an accumulator", async () => {
    const counters = { rows: ownSession("inline").counter() };
    expect(await warningsOf("foreach", (n) => counters.rows.add(n))).toEqual([]);
    const byParity = [counters.rows, counters.rows];
    const count = (n: number) => {
      byParity[n % 2]!.add(1);
      for (const counter of byParity) counter.add(1);
    };
    expect(await warningsOf("foreach", count)).toEqual([]);
  });
});

it("capturing a large table warns, naming it and broadcast", async () => {
  const names = new Map(upTo(20_000).map((id) => [id, { id }]));
  const warnings = await warningsOf("map", (n) => names.get(n));
  expect(warnings).toEqual([expect.stringMatching(/^LARGE_CAPTURE.*"names".*broadcast/)]);
});
