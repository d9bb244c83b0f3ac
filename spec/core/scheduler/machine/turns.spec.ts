import { Session } from "lineal";
import { describe, expect, it } from "vitest";
import type { Node } from "#lib/core/lineage/node";
import type { Event } from "#lib/core/scheduler/machine/messages";
import { initialState, type State } from "#lib/core/scheduler/machine/state";
import { step } from "#lib/core/scheduler/machine/step";
import { ownSession, upTo } from "../../../support/backends";

/** A scheduler whose tasks end when they are told to. */
function scheduler(executors: number, mode: State["mode"] = "FAIR") {
  let state: State = { ...initialState, mode };
  let jobs = 0;
  const tell = (event: Event) => void ([state] = step(state, event));
  for (const i of upTo(executors)) tell({ kind: "executorAdded", executor: `${i}` });
  return {
    submit(partitions: number): number {
      const job = jobs++;
      const node = { origin: { id: job }, partitions, dependencies: [] } as unknown as Node;
      tell({ kind: "jobSubmitted", job, stage: { id: job, node }, partitions: upTo(partitions), maxFailures: 1 });
      return job;
    },
    /** Ends an executor's task, and gives the job that gets it next. */
    free(executor: number): number | undefined {
      const attempt = state.executors.get(`${executor}`)!;
      tell({ kind: "attemptEnded", attempt, outcome: { kind: "returned" }, changes: [] });
      return state.executors.get(`${executor}`)?.job;
    },
  };
}

describe("fair scheduling", () => {
  it.each([
    [1, 1],
    [2, 2],
    [2, 7],
    [4, 4],
  ])("gives a new job the next of %i slots, behind %i long jobs", (executors, long) => {
    const { submit, free } = scheduler(executors);
    upTo(long).forEach(() => submit(1000));
    upTo(200).forEach((i) => free(i % executors));
    const short = submit(1);
    expect(free(0)).toBe(short);
  });

  it("lets a new job pass one whose task has just ended, however long ago that began", () => {
    const { submit, free } = scheduler(2);
    [1000, 1000].forEach(submit);
    upTo(200).forEach(() => free(0));
    const short = submit(1);
    expect(free(1)).toBe(short);
  });

  it("shares the slots evenly", () => {
    const { submit, free } = scheduler(2);
    const jobs = upTo(5).map(() => submit(1000));
    const served = upTo(500).map((i) => free(i % 2));
    for (const job of jobs) expect(Math.abs(served.filter((each) => each === job).length - 100)).toBeLessThan(3);
  });

  it("starts jobs that arrive together in their order", () => {
    const { submit, free } = scheduler(1);
    const jobs = upTo(50).map(() => submit(1));
    expect(upTo(49).map(() => free(0))).toEqual(jobs.slice(1));
  });

  it("does not let a stream of new jobs starve an old one", () => {
    const { submit, free } = scheduler(1);
    const old = submit(1000);
    const served = upTo(200).map(() => (submit(1), free(0)));
    expect(served.filter((job) => job === old).length).toBeGreaterThanOrEqual(5);
  });
});

it("FIFO serves the oldest job until it has nothing left to start", () => {
  const { submit, free } = scheduler(2, "FIFO");
  [4, 2, 1].forEach(submit);
  expect(upTo(5).map((i) => free(i % 2))).toEqual([0, 0, 1, 1, 2]);
});

describe("scheduler.mode", () => {
  it.each([
    [{}, true],
    [{ "spark.scheduler.mode": "fifo" }, false],
  ])("%j decides whether a short job passes two long ones", async (settings, passes) => {
    const session = ownSession("local[2]", settings);
    const starts: number[] = [];
    session.on("taskStart", ({ job }) => starts.push(job));
    const counts = [60, 60, 1].map((tasks) => session.range(0, tasks, 1, tasks).count());
    expect(await Promise.all(counts)).toEqual([60, 60, 1]);
    expect(starts.indexOf(2)).toBe(passes ? 3 : 120);
  });

  it("is FAIR or FIFO", () => {
    expect(() => Session.builder().config("scheduler.mode", "random")).toThrow(/must be "FAIR" or "FIFO"/);
  });
});
