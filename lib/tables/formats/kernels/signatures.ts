/** What assembly/index.ts exports. The comments there say what each does. A flag is 0 or 1. */
export interface KernelExports {
  firstFreeAddress(): number;

  expandSnappy(from: number, end: number, output: number, limit: number): number;
  expandLz4(from: number, end: number, output: number, limit: number): number;
  expandZstd(from: number, end: number, output: number, limit: number): number;
  xxHash64(at: number, length: number, output: number): void;

  unpackRuns(state: number, input: number, end: number, width: number, count: number, output: number): number;
  decodeDeltas(
    from: number,
    end: number,
    miniblocks: number,
    per: number,
    count: number,
    to: number,
    size: number,
  ): number;

  sum(from: number, count: number): number;
  largest(from: number, count: number): number;
  sequence(to: number, count: number): void;
  spread(codes: number, levels: number, count: number, to: number): void;
  splitNulls(codes: number, count: number, valid: number): number;
  gather32(table: number, positions: number, count: number, to: number): void;
  gather64(table: number, positions: number, count: number, to: number): void;
  gatherBytes(table: number, positions: number, count: number, to: number, size: number): void;

  selectByCode(codes: number, count: number, verdicts: number, rows: number): number;
  selectIntsWithin(values: number, count: number, min: number, max: number, rows: number): number;
  selectDoublesWithin(values: number, count: number, min: number, max: number, rows: number): number;

  fromInts(from: number, count: number, to: number): number;
  fromLongs(from: number, count: number, to: number): number;
  fromBigEndians(from: number, count: number, to: number, size: number): number;
  fromNanos(from: number, count: number, to: number, truncate: number): number;
  fromInt96(from: number, count: number, to: number, truncate: number): number;

  listStructure(text: number, length: number, ...dialectAndLists: [number, number, number, number, number]): void;
  findCells(request: number, text: number, marks: number, specials: number, wanted: number, output: number): number;
  readNumbers(text: number, starts: number, ends: number, rows: number, ...outputsAndShape: number[]): number;

  joinStrings(bytes: number, bounds: number, count: number, text: number, starts: number): void;
  countUtf16(text: number, starts: number, count: number): number;
}
