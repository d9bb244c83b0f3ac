import { expect, test } from "vitest";
import { findViolation, type Row, type Span } from "./history.js";

const rowsOf = (job: number): Row[] => [0, 1].map((part) => [job, part, part]);
const [A, B] = [rowsOf(1), rowsOf(2)];
const span = (kind: Span["kind"], rows: Row[], start: number, end: number, certain = true): Span => ({
  kind,
  rows,
  start,
  end,
  certain,
});
const explained = (...spans: Span[]) => findViolation([span("overwrite", A, 0, 1), ...spans]) === undefined;

test("a read during a write may give the old rows or the new, and nothing else", () => {
  const reads = [A, [...A, ...B], [...A, B[0]!], [...A, ...A], []];
  const verdicts = reads.map((rows) => explained(span("append", B, 2, 5), span("read", rows, 3, 4)));
  expect(verdicts).toEqual([true, true, false, false, false]);
});

test("an acknowledged write must stay, and one of unknown outcome may not come and go", () => {
  expect(explained(span("overwrite", B, 2, 3), span("read", A, 4, 5))).toBe(false);
  const unknown = span("overwrite", B, 2, 9, false);
  expect(explained(unknown, span("read", A, 10, 11))).toBe(true);
  expect(explained(unknown, span("read", B, 3, 4), span("read", A, 5, 6))).toBe(false);
});

test("a dynamic overwrite replaces only its own partitions", () => {
  const write = span("dynamic", [B[0]!], 2, 3);
  expect(explained(write, span("read", [B[0]!, A[1]!], 4, 5))).toBe(true);
  expect(explained(write, span("read", [B[0]!], 4, 5))).toBe(false);
});
