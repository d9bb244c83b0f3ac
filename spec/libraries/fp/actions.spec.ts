import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as E from "fp-ts/lib/Either.js";
import { pipe } from "fp-ts/lib/function.js";
import * as TE from "fp-ts/lib/TaskEither.js";
import { Session } from "lineal";
import * as L from "lineal/fp";
import { describe, expect, it } from "vitest";
import { ownFolder, ownSession } from "../../support/backends.js";

const inline = () => Session.builder().master("inline");

describe("an action", () => {
  it("starts nothing until it is run, and runs anew each time", async () => {
    const session = ownSession("inline");
    const counter = session.counter();
    const visit = pipe(
      session.range(3),
      L.foreach(() => counter.add(1)),
    );
    await new Promise(setImmediate);
    expect(session.status.jobs()).toEqual([]);
    await visit();
    await visit();
    await pipe(
      session.range(3),
      L.foreachPartition(() => counter.add(10)),
    )();
    expect(counter.value).toBe(16);
  });

  it("gives every failure as a Left", async () => {
    const rdd = ownSession("inline").range(3);
    const codeOf = async (action) => (await action()).left.code;
    expect(
      await codeOf(
        pipe(
          rdd,
          L.map((n) => BigInt(n / 2)),
          L.collect,
        ),
      ),
    ).toBe("TASK_FAILED");
    expect(await codeOf(pipe(rdd, L.take(-1)))).toBe("INVALID_ARGUMENT");
    expect(await codeOf(L.count(rdd, { signal: AbortSignal.abort() }))).toBe("JOB_CANCELLED");
    expect(
      await codeOf(
        pipe(
          rdd,
          L.action(() => Promise.reject(new Error("mine"))),
        ),
      ),
    ).toBe("UNEXPECTED_ERROR");
  });

  it("writes files", async () => {
    const folder = join(ownFolder(), "out");
    expect(await pipe(ownSession("inline").range(2), L.saveAsTextFile(folder))()).toEqual(E.right(undefined));
    expect(readFileSync(join(folder, "part-00000"), "utf8")).toBe("0\n1\n");
  });
});

describe("withSession", () => {
  it.each([
    ["succeeds", (session) => L.count(session.range(3)), E.right(3)],
    ["gives a Left", () => TE.left("mine"), E.left("mine")],
    ["throws", (session) => L.count(session.range(3).map(() => session)), { left: { code: "UNSHIPPABLE_VALUE" } }],
    [
      "rejects",
      () => () => Promise.reject(new Error("mine")),
      { left: { code: "UNEXPECTED_ERROR", cause: { message: "mine" } } },
    ],
  ])("stops the session when the work %s", async (_, use, expected) => {
    const sessions: Session[] = [];
    const program = L.withSession((session) => (sessions.push(session), use(session)), inline());
    expect(sessions).toEqual([]);
    expect(await program()).toMatchObject(expected);
    await program();
    expect([...new Set(sessions)].map((session) => session.isStopped)).toEqual([true, true]);
  });

  it("gives a Left if there can be no session", async () => {
    expect(await L.withSession(() => TE.right(1), Session.builder().master("nowhere"))()).toMatchObject({
      left: { code: "INVALID_MASTER" },
    });
  });
});
