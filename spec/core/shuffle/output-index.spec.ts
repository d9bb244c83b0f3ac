import { expect, it } from "vitest";
import { OutputIndex } from "#lib/core/shuffle/output-index";
import { readRouted } from "#lib/core/shuffle/readers";
import { routedWriter } from "#lib/core/shuffle/writers";
import { upTo } from "../../support/backends";
import { scratch } from "../storage/scratch";

const { file, workspace } = scratch();

it.each([7, 5000])("finds what 20 map tasks wrote to %i buckets, in the order of the tasks", (buckets) => {
  const written = upTo(300).map((n) => ({ map: n % 19, bucket: (n * n * 31) % buckets, n }));
  const outputs = upTo(20).map((map) => {
    const writer = routedWriter<number>({ path: file(), buckets, workspace: workspace(map % 2 ? 1000 : undefined) });
    for (const each of written) if (each.map === map) writer.add(each.bucket, each.n);
    return writer.finish();
  });
  expect(Math.max(...outputs.map(({ records }) => records.length))).toBeLessThanOrEqual(16);

  const index = new OutputIndex(outputs, buckets);
  for (const slice of [
    { start: 0, end: 1 },
    { start: 0, end: buckets },
    { start: 1, end: Math.min(buckets, 200) },
    { start: buckets - 1, end: buckets },
    { start: 3, end: 3 },
    { start: 2, end: buckets >> 1, mapStart: 3, mapEnd: 11 },
  ]) {
    const { start, end, mapStart = 0, mapEnd = 20 } = slice;
    const expected = written
      .filter(({ map, bucket }) => bucket >= start && bucket < end && map >= mapStart && map < mapEnd)
      .sort((a, b) => a.map - b.map || a.bucket - b.bucket);
    const { segments, records } = index.read(slice);
    expect([...readRouted(segments)].flat()).toEqual(expected.map(({ n }) => n));
    expect(records).toBe(expected.length);
    const cells = upTo(end - start).flatMap((i) => index.cellsOf(start + i));
    const counted = cells.filter(({ map }) => map >= mapStart && map < mapEnd);
    expect(counted.reduce((sum, cell) => sum + cell.records, 0)).toBe(expected.length);
  }
});
