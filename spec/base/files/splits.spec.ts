import { expect, test } from "vitest";
import { textSplits } from "#lib/base/files/splits";

test.each([
  [[100], 2, 4],
  [[100], 1, 3],
  [[100], 8, 8],
  [[300], 8, 16],
  [[100, 100], 2, 6],
])("files of %j MB, asked for %i partitions, give %i splits", (sizes, wanted, count) => {
  const files = sizes.map((size, i) => ({ path: `/${i}.txt`, size: size * 1e6, modified: 0 }));
  expect(textSplits(files, wanted)).toHaveLength(count);
});
