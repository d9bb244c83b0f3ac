import * as fc from "fast-check";
import type { RDD } from "lineal";
import { expect, it } from "vitest";
import { ownSession } from "../spec/support/backends";

type Pairs = RDD<[number, number]>;

const OPERATORS: ((a: Pairs, b: Pairs) => Pairs)[] = [
  (a) => a.map((pair) => pair),
  (a) => a.coalesce(1),
  (a) => a.reduceByKey((x) => x, 3),
  (a) => a.partitionBy(12).cache(),
  (a, b) => a.union(b),
  (a, b) => a.subtractByKey(b),
];

function boxesOf(svg: string, kind: string) {
  const pattern = new RegExp(`<rect x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)" rx="\\d+" class="${kind}`);
  return svg.split(/(?=<rect)/).flatMap((tag) => {
    const [x, y, width, height] = pattern.exec(tag)?.slice(1).map(Number) ?? [];
    return x === undefined ? [] : [{ left: x, top: y!, right: x + width!, bottom: y! + height! }];
  });
}

it("in the picture of any lineage, no two cards overlap, and no two stages", () => {
  const session = ownSession("inline");
  const steps = fc.array(fc.tuple(fc.constantFrom(...OPERATORS), fc.nat(2), fc.nat()), { maxLength: 12, size: "max" });
  const property = fc.property(steps, (chosen) => {
    const made = [1, 2].map((partitions) => session.range(0, 4, 1, partitions).keyBy((n) => n));
    for (const [operator, recent, any] of chosen)
      made.push(operator(made.at(-1 - (recent >> 1))!, made[any % made.length]!));
    const svg = made.at(-1)!.toSvg();
    expect(svg).not.toMatch(/NaN|undefined|Infinity/);
    for (const kind of ["card", "stage"]) {
      const boxes = boxesOf(svg, kind);
      const overlapping = boxes.filter((a) =>
        boxes.some((b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom),
      );
      expect([boxes.length > 0, overlapping]).toEqual([true, []]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
