import { expect, it } from "vitest";
import { ownSession } from "../../support/backends";
import { inOwnProcess } from "../../support/own-process";

const TOO_LARGE = [
  "size(sequence(id, 54999999))",
  "sequence(1, 60000000)",
  "sequence(1, 2000000000)",
  "sequence(TIMESTAMP'2000-01-01', TIMESTAMP'2001-09-01', INTERVAL 1 SECOND)",
  "array_repeat(id, 60000000)",
  "array_repeat(sequence(id, 100000), 100000)",
  "array_insert(array(id), 60000000, id)",
  "repeat('ab', 30000000)",
  "repeat(id, 500000000)",
  "space(60000000)",
  "lpad(id, 60000000, 'x')",
  "rpad(X'01', 60000000)",
  "randstr(60000000, 1)",
  "replace(repeat('a', 100000), 'a', repeat('b', 100000))",
  "regexp_replace(repeat('a', 100000), 'a', repeat('b', 100000))",
  "array_join(array_repeat('a', 100000), repeat('b', 100000))",
  "concat_ws(repeat('b', 100000), array_repeat('a', 100000))",
  "transform(sequence(1, 100000), x -> sequence(x, 200000))",
  "zip_with(sequence(1, 100000), array(), (x, y) -> repeat('a', 100000))",
  "aggregate(sequence(1, 40), array(id), (xs, x) -> concat(xs, xs))",
  "aggregate(sequence(1, 40), 'a', (s, x) -> hex(s))",
  "split(repeat('a,', 4000000), ',')",
  "split_part(repeat(',', 8000000), ',', 1)",
  "reverse(repeat('a', 8000000))",
  "(SELECT size(collect_list(id)) FROM range(1000000))",
  "(SELECT length(listagg('a', repeat('b', 100000))) FROM range(100000))",
  "(SELECT max(size(xs)) FROM (SELECT collect_list(id) OVER () AS xs FROM range(600000)))",
];

it("fails a query whose values outgrow the budget, by task and setting, and the session goes on", async () => {
  const { result, grewBy } = await inOwnProcess(
    { "executor.memory": "8m" },
    async (session, expressions: string[]) => {
      const messages: Record<string, string> = {};
      for (const expression of [...expressions, "1 + 1"]) {
        const rows = session.sql(`SELECT ${expression} FROM range(1)`).collectArrays();
        messages[expression] = await rows.then(String, ({ message }: Error) => message);
      }
      return messages;
    },
    TOO_LARGE,
  );
  const named = expect.stringMatching(/^The task for partition \d+ of stage \d+ failed: .*executor\.memory/);
  expect(result).toEqual({ ...Object.fromEntries(TOO_LARGE.map((expression) => [expression, named])), "1 + 1": "2" });
  expect(grewBy).toBeLessThan(600);
});

it("limits a constant that the driver needs for the plan", () => {
  const session = ownSession("inline");
  expect(() => session.sql("VALUES (sequence(1, 60000000))")).toThrow(/while the query is planned.*executor\.memory/);
});

it("judges an array of one large element and many small ones by its real size", async () => {
  const session = ownSession("inline", { "executor.memory": "8m" });
  const query = "SELECT size(array_prepend(array_repeat('a', 100000), repeat(id, 1000000))) FROM range(1)";
  expect(await session.sql(query).collectArrays()).toEqual([[100_001]]);
});

it.each([
  ["size(array_distinct(sequence(1, 300000)))", "sequence", 300_000],
  ["levenshtein(repeat('a', 2000), repeat('b', 2000))", "levenshtein", 2000],
  ["regexp_count('aaaaaaaaaaaaaaaaaaaa!', '(a+)+$')", "regexp_count", 0],
])("leaves %s to the tasks, which compute it once for all their rows", async (constant, name, value) => {
  const query = ownSession("inline").sql(`SELECT id + ${constant} AS n FROM range(50000)`);
  expect(query.explainString().split(" AS ")[0]).toContain(name);
  expect(await query.selectExpr("min(n)", "max(n)").collectArrays()).toEqual([[value, value + 49_999]]);
});

it("raises no error for a large constant in a branch that no row takes", async () => {
  const query = "SELECT if(id < 0, size(sequence(1, 60000000)), 0) FROM range(2)";
  expect(await ownSession("inline", { "executor.memory": "8m" }).sql(query).collectArrays()).toEqual([[0], [0]]);
});
