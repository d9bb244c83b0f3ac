/** Ways to deal some rows into batches, with restarts between them. */
import * as fc from "fast-check";
import type { Named } from "../pipelines/conditions.js";

/** After a `"crash"`, the batch has been written but not committed, so the restarted query runs it again. */
export const ENDINGS = ["next", "restart", "crash"] as const;
export type Ending = (typeof ENDINGS)[number];

/** A row for one of the inputs. If it has an ending, it is the last of its batch. */
export interface Arrival {
  readonly input: string;
  readonly row: unknown;
  readonly ending: Ending | undefined;
}

export interface Batch {
  readonly rows: Named<unknown[]>;
  readonly ending: Ending;
}

/** Each row carries its own cut, so that shrinking can remove a row or a cut and leave the others as they are. */
export function schedules(rows: Named<fc.Arbitrary<unknown>>, maxRecords: number): fc.Arbitrary<Arrival[]> {
  const endings = fc.constantFrom(undefined, undefined, undefined, undefined, "next" as const, ...ENDINGS);
  const arrivals = Object.entries(rows).map(([input, row]) =>
    fc.tuple(row, endings).map(([value, ending]): Arrival => ({ input, row: value, ending })),
  );
  return fc.array(fc.oneof(...arrivals), { minLength: 1, maxLength: maxRecords, size: "max" });
}

export function batchesOf(arrivals: readonly Arrival[], inputs: readonly string[]): Batch[] {
  const batches: Batch[] = [];
  let start = 0;
  for (const [index, { ending }] of arrivals.entries()) {
    if (ending === undefined && index < arrivals.length - 1) continue;
    batches.push({ rows: byInput(arrivals.slice(start, index + 1), inputs), ending: ending ?? "next" });
    start = index + 1;
  }
  return batches;
}

export const byInput = (arrivals: readonly Arrival[], inputs: readonly string[]): Named<unknown[]> =>
  Object.fromEntries(inputs.map((name) => [name, arrivals.flatMap(({ input, row }) => (input === name ? [row] : []))]));

/** The same cuts, with the rows in the order of the first time that each holds. */
export function inOrderOfTime(arrivals: readonly Arrival[]): Arrival[] {
  const timeOf = ({ row }: Arrival): number =>
    Object.values(Object(row))
      .find((value) => value instanceof Date)
      ?.getTime() ?? -Number.MAX_VALUE;
  return arrivals
    .toSorted((a, b) => timeOf(a) - timeOf(b))
    .map((each, i) => ({ ...each, ending: arrivals[i]!.ending }));
}

/** Joins a batch to the one before it. */
export function withoutCutBefore(arrivals: readonly Arrival[], batch: number): Arrival[] {
  const cut = [...arrivals.keys()].filter((index) => arrivals[index]!.ending !== undefined)[batch - 1];
  return arrivals.map((each, index) => (index === cut ? { ...each, ending: undefined } : each));
}
