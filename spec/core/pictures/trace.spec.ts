import { inspect } from "node:util";
import { expect, it } from "vitest";
import { onEachBackend, ownSession } from "../../support/backends";

onEachBackend("a trace", (session) => {
  const storyOf = (trace: { steps: readonly { operator: string; kind: string; input?: string; output?: string }[] }) =>
    trace.steps.map(({ operator, kind, input, output }) => [operator, kind, input, output].filter(Boolean).join(" "));

  it("follows each record through a whole run of steps before the next begins", async () => {
    const rdd = session
      .parallelize(["a b", ""], 1)
      .flatMap((line) => line.match(/\w/g) ?? [])
      .filter((word) => word !== "a")
      .keyBy((word) => word.length)
      .mapValues((word) => word + word)
      .flatMapValues((word) => [word]);
    const trace = await session.trace(() => rdd.collect());
    expect(trace.result).toEqual([[1, "bb"]]);
    expect(storyOf(trace)).toEqual([
      "parallelize read 'a b'",
      "parallelize read ''",
      "flatMap mapped 'a b' 'a'",
      "filter dropped 'a'",
      "flatMap mapped 'a b' 'b'",
      "filter kept 'b' 'b'",
      "keyBy mapped 'b' [ 1, 'b' ]",
      "mapValues mapped [ 1, 'b' ] [ 1, 'bb' ]",
      "flatMapValues mapped [ 1, 'bb' ] [ 1, 'bb' ]",
      "flatMap dropped ''",
    ]);
    expect(inspect(trace)).toBe(String(trace));
  });

  it("shows the real bucket of each record, after combining", async () => {
    const sums = session
      .range(0, 20, 1, 2)
      .map((n) => [n % 5, 1])
      .reduceByKey((a, b) => a + b, 3);
    const { result, steps } = await session.trace(() => sums.glom().collect());
    const expected = result.flatMap((pairs, bucket) => pairs.map(([key]) => `${bucket} [ ${key}, 2 ]`)).sort();
    for (const partition of [0, 1]) {
      const written = steps.filter((step) => step.kind === "shuffled" && step.partition === partition);
      expect(written.map(({ bucket, output }) => `${bucket} ${output}`).sort()).toEqual(expected);
    }
  });

  it("says what never ran, and calls functions as often as a plain run does", async () => {
    const [plain, traced] = [session.counter(), session.counter()];
    const source = session.range(0, 400, 1, 4);
    await source.map((n) => (plain.add(1), n * 2)).take(2);
    const doubled = source.map((n) => (traced.add(1), n * 2));
    const trace = await session.trace(() => doubled.take(2));
    expect(traced.value).toBe(plain.value);
    expect(trace.steps.filter(({ kind }) => kind === "mapped")).toHaveLength(plain.value);
    expect(trace.neverRan).toEqual([
      { rdd: source.id, operator: "range", partitions: [1, 2, 3] },
      { rdd: doubled.id, operator: "map", partitions: [1, 2, 3] },
    ]);
    expect(String(trace)).toContain(`Never ran\n  range #${source.id}, partitions 1-3`);
  });

  it("tells a cached partition from one that is computed again", async () => {
    const cached = session
      .parallelize([1, 2], 2)
      .map((n) => -n)
      .cache();
    await cached.count();
    await session.faults.dropPartition(cached, 1);
    const trace = await session.trace(() => cached.collect());
    expect(storyOf(trace)).toEqual(["map cached -1", "parallelize read 2", "map mapped 2 -2"]);
    expect(
      trace
        .toSvg()
        .match(/class="cell \w+/g)!
        .map((cell) => cell.slice(12)),
    ).toEqual(["idle", "computed", "stored", "computed"]);
  });

  it("leaves out other jobs, and failed attempts", async () => {
    const flaky = session.parallelize([1], 1).mapPartitions((items, task) => {
      if (task.attempt === 0) throw new Error("once");
      return items;
    });
    const [trace] = await Promise.all([session.trace(() => flaky.collect()), session.range(5).collect()]);
    expect(storyOf(trace)).toEqual(["parallelize read 1", "mapPartitions made 1"]);
  });

  it("of a large job is cut short, says so, and has the right result", async () => {
    const trace = await session.trace(() =>
      session
        .range(0, 60_000, 1, 30)
        .map((n) => [n % 2, 1])
        .reduceByKey((a, b) => a + b, 1)
        .sortByKey()
        .collect(),
    );
    expect(trace.result).toEqual([
      [0, 30_000],
      [1, 30_000],
    ]);
    expect([trace.isComplete, trace.steps.length]).toEqual([false, 20_000]);
    expect(String(trace)).toContain("further steps are left out");
  });
});

it("a trace passes an action's error on, and needs a function", async () => {
  const session = ownSession("inline");
  await expect(
    session.trace(() =>
      session
        .range(2)
        .mapValues(String as never)
        .collect(),
    ),
  ).rejects.toMatchObject({ code: "NOT_A_PAIR" });
  await expect(session.trace(session.range(1) as never)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  const empty = await session.trace(() => 1);
  expect(String(empty)).toBe("No job ran.");
  expect(() => empty.toSvg()).toThrow("ran no job");
});
