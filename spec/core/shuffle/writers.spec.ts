import { rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hashKey } from "#lib/core/shuffle/keys";
import { CorruptSegment, type MapOutput } from "#lib/core/shuffle/map-output";
import { readCombined, readPairs, readRouted } from "#lib/core/shuffle/readers";
import { combiningWriter, pairWriter, routedWriter, type ShuffleWriter } from "#lib/core/shuffle/writers";
import { flat, scratch, thrownBy, times } from "../storage/scratch.js";

const { file, workspace } = scratch();
const target = (buckets: number, limit?: number) => ({ path: file(), buckets, workspace: workspace(limit) });
const bucket = ({ path, offsets }: MapOutput, index: number) => [
  { path, start: offsets[index]!, end: offsets[index + 1]! },
];
const plus = (a: number, b: number) => a + b;
const sum = { create: (value: number) => value, add: plus, merge: plus };

function write<K, V>(writer: ShuffleWriter<K, V>, pairs: [K, V][]): MapOutput {
  for (const [key, value] of pairs) writer.add(key, value);
  return writer.finish();
}

describe("a map output", () => {
  const pairs = times(30_000, (i): [string, number] => [`key ${i % 977}`, Math.sqrt(i)]);

  it("has the same buckets and digest whether or not it spilled", () => {
    const tight = target(3, 50_000);
    const outputs = [write(pairWriter(target(3)), pairs), write(pairWriter(tight), pairs)];
    expect(tight.workspace.spilledBytes).toBeGreaterThan(0);
    expect(outputs[1]!.digest).toBe(outputs[0]!.digest);
    for (const output of outputs) {
      for (const index of [0, 1, 2]) {
        const expected = pairs.filter(([key]) => hashKey(key) % 3 === index);
        expect(output.records[index]).toBe(expected.length);
        expect(flat(readPairs(bucket(output, index))).join()).toBe(expected.join());
      }
    }
  });

  it("has another digest if a value, the order or a bucket differs", () => {
    const attempts: [number, string][][] = [
      [
        [0, "a"],
        [0, "b"],
      ],
      [
        [0, "a"],
        [0, "c"],
      ],
      [
        [0, "b"],
        [0, "a"],
      ],
      [
        [1, "a"],
        [1, "b"],
      ],
      [],
    ];
    expect(new Set(attempts.map((routed) => write(routedWriter(target(2)), routed).digest)).size).toBe(5);
  });

  it("counts routed values by weight", () => {
    const output = write(
      routedWriter<string>(target(3), (text) => text.length),
      [
        [2, "abc"],
        [0, "d"],
        [2, "ef"],
      ],
    );
    expect([[...output.records], flat(readRouted(bucket(output, 2)))]).toEqual([
      [1, 0, 5],
      ["abc", "ef"],
    ]);
  });

  it("names its file when that is lost", () => {
    const output = write(pairWriter(target(1)), [[1, 1]]);
    rmSync(output.path);
    const error = thrownBy(() => flat(readPairs(bucket(output, 0))));
    expect(error).toBeInstanceOf(CorruptSegment);
    expect(error).toHaveProperty("path", output.path);
  });

  it.each([-1, 2, 0.5, NaN, undefined, "1", "length"])("refuses %o from a partitioner", (given) => {
    const writer = pairWriter({ ...target(2), bucketOf: () => given as number });
    expect(thrownBy(() => writer.add(1, 1))).toMatchObject({ code: "INVALID_PARTITION" });
  });
});

describe("combining on the map side", () => {
  it("writes one record for each key", () => {
    const output = write(
      combiningWriter(target(1), sum),
      times(10_000, (i) => [[i % 10], 1]),
    );
    expect([...output.records]).toEqual([10]);
  });

  it("gives up on keys that do not repeat, at the same record whatever the budget", () => {
    const padding = " ".repeat(4000);
    const pairs = times(30_000, (i): [string, number] => [`${i % 12_000}${padding}`, 1]);
    const [roomy, tight] = [2 ** 30, 100_000].map((limit) => write(combiningWriter(target(1, limit), sum), pairs));
    expect([tight!.digest, tight!.records[0]]).toEqual([roomy!.digest, 30_000]);
    const totals = flat(readCombined<string, number, number>(bucket(tight!, 0), sum, workspace()));
    expect(totals).toHaveLength(12_000);
    expect(totals.every(([key, total]) => total === (parseInt(key) < 6000 ? 3 : 2))).toBe(true);
  });
});
