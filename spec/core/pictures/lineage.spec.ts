import { describe, expect, it } from "vitest";
import { ownSession } from "../../support/backends";

function example() {
  const session = ownSession("inline");
  const pairs = session.range(0, 12, 1, 3).map((n) => [n % 2, n]);
  return { session, sums: pairs.reduceByKey((a, b) => a + b, 2).cache() };
}

const withoutLines = (text: string) => text.replace(/lineage\.spec\.ts:\d+/g, "HERE");
const count = (text: string, part: string) => text.split(part).length - 1;

/** The states of each card's cells. */
const cellsOf = (svg: string) =>
  Object.fromEntries(
    svg
      .split('data-card="')
      .slice(1)
      .map((card) => [card.split('"')[0], [...card.matchAll(/class="cell (\w+)/g)].map(([, state]) => state)]),
  );

describe("a picture of a lineage", () => {
  it("runs nothing, and takes no stage id", async () => {
    const { session, sums } = example();
    for (const picture of [sums.toMermaid(), sums.toDot(), sums.toSvg()]) expect(picture).toContain("reduceByKey");
    expect(session.status.jobs()).toEqual([]);
    await sums.count();
    expect(session.status.jobs()[0]!.stages.map(({ id }) => id)).toEqual([0, 1]);
  });

  it("as Mermaid has stages, both kinds of edge, the partitioner, the cache and the user's lines", async () => {
    const { sums } = example();
    await sums.take(1);
    expect(withoutLines(sums.toMermaid())).toBe(`flowchart TD
  subgraph stage0["Stage 0"]
    s0r0["range #35;0<br>HERE<br>3 partitions"]
    s0r1["map #35;1<br>HERE<br>3 partitions"]
    s0files[("shuffle files<br>written 3/3")]
  end
  subgraph stage1["Last stage"]
    sr2["reduceByKey #35;2<br>HERE<br>hash(2)<br>MEMORY_ONLY, cached 1/2"]:::cached
  end
  s0r0 --> s0r1
  s0r1 --> s0files
  s0files == wide ==> sr2
  classDef cached stroke:#17794e,stroke-width:3px
`);
  });

  it("as DOT has the same", () => {
    const dot = withoutLines(example().sums.toDot());
    expect(dot).toMatch(/subgraph cluster_0 \{\s+label="Stage 0";\s+s0r0 \[label="range #0\\nHERE\\n3 partitions"\];/);
    expect(dot).toContain('sr2 [label="reduceByKey #2\\nHERE\\nhash(2)\\nMEMORY_ONLY, cached 0/2"');
    expect(dot).toMatch(/s0r0 -> s0r1;\s+s0r1 -> s0files;\s+s0files -> sr2 \[label=" wide"/);
  });

  it("as SVG shows each partition, and a line for each dependency between two", async () => {
    const { session, sums } = example();
    await sums.count();
    await session.faults.dropPartition(sums, 0);
    await session.faults.dropShuffle(sums, 2);
    const svg = sums.toSvg();
    expect(cellsOf(svg)).toEqual({
      "range #0": ["idle", "idle", "idle"],
      "map #1": ["idle", "idle", "idle"],
      "shuffle files": ["stored", "stored", "idle"],
      "reduceByKey #2": ["idle", "stored"],
    });
    const inLegend = 1;
    expect([count(svg, 'class="link narrow"'), count(svg, 'class="link wide"')]).toEqual([
      3 + 3 + inLegend,
      3 * 2 + inLegend,
    ]);
  });

  it("follows a union and a coalesce partition by partition", () => {
    const session = ownSession("inline");
    const svg = session
      .range(0, 4, 1, 2)
      .union(session.range(0, 3, 1, 3))
      .coalesce(2)
      .toSvg();
    expect(count(svg, 'class="link narrow"') - 1).toBe(2 + 3 + 5);
  });

  it("draws an RDD in each stage that computes it", () => {
    const pairs = ownSession("inline")
      .range(4)
      .keyBy((n) => n);
    expect(count(pairs.join(pairs).toMermaid(), "keyBy")).toBe(2);
  });

  it("stays narrow when every round of a loop reads one shuffle", () => {
    const links = ownSession("inline")
      .range(4)
      .keyBy((n) => n)
      .partitionBy(2);
    let ranks = links.mapValues(() => 1);
    for (let round = 0; round < 8; round++)
      ranks = links
        .join(ranks)
        .map(([key]) => [key, 1])
        .reduceByKey((a, b) => a + b, 2);
    const svg = ranks.toSvg();
    expect(count(svg, "wide, from stage 0")).toBe(6);
    expect(Number(/width="(\d+)"/.exec(svg)![1])).toBeLessThan(700);
  });

  it("stays small for no partitions, very many, and a very long lineage, and says what it left out", () => {
    const session = ownSession("inline");
    expect(
      session
        .textFile("no such file")
        .map((line) => line)
        .toSvg(),
    ).not.toContain("NaN");
    expect(session.range(0, 10, 1, 10_000).repartition(10_000).toSvg().length).toBeLessThan(30_000);
    let deep = session.range(4);
    for (let i = 1; i <= 600; i++) deep = i % 40 ? deep.map((n) => n) : deep.repartition(2);
    for (const picture of [deep.toMermaid(), deep.toDot(), deep.toSvg()]) {
      expect(picture).toContain("further back");
      expect(picture).toContain(String(deep.id));
      expect(picture.length).toBeLessThan(200_000);
    }
  });

  it("keeps an odd file name as text", () => {
    const session = ownSession("inline");
    const rdd = new Function("session", "return session.range(1);")(session);
    const origin = { ...rdd.draft.node.origin, site: '/a/<b>"x"&`y`_\u0001.ts:3:1' };
    Object.defineProperty(rdd.draft, "node", { value: { ...rdd.draft.node, origin } });
    expect(rdd.toSvg()).toContain("&lt;b&gt;&quot;x&quot;&amp;`y`_\ufffd.ts:3<");
    expect(rdd.toMermaid()).toContain("#60;b#62;#34;x#34;#38;#96;y#96;#95;#1;.ts:3<br>");
    expect(rdd.toDot()).toContain('<b>\\"x\\"&amp;`y`_ .ts:3\\n');
  });

  it("of a DataFrame shows the RDDs that its plan compiles to, before and after a run", async () => {
    const session = ownSession("inline", { "default.parallelism": 2 });
    const counts = session.sql("SELECT id % 3 AS k, count(*) AS n FROM range(100) GROUP BY 1");
    for (const picture of [counts.toDebugString(), counts.toMermaid(), counts.toDot(), counts.toSvg()]) {
      expect(picture).toContain("HashAggregate");
      expect(picture).toContain("Exchange");
    }
    expect(session.status.jobs()).toEqual([]);
    expect(counts.toMermaid()).toContain("written 0/2");
    await counts.collect();
    expect(counts.toMermaid()).toContain("written 2/2");
    for (const line of counts.toDebugString().split("\n")) expect(line).toContain("lineage.spec.ts");
  });
});
