import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type JobStatus, Session, type SessionBuilder } from "lineal";
import { afterAll, describe, onTestFinished } from "vitest";

export const MASTERS = (process.env["LINEAL_TEST_MASTERS"] ?? "inline local[2]").split(" ");

/** `LINEAL_TEST_CONFIG` holds further settings as JSON, which a master outside this process needs. */
export function builderFor(master: string): SessionBuilder {
  const settings = /^(inline|local)/.test(master)
    ? []
    : Object.entries(JSON.parse(process.env["LINEAL_TEST_CONFIG"] ?? "{}"));
  return settings.reduce(
    (builder, [key, value]) => builder.config(key as never, value as never),
    Session.builder().master(master),
  );
}

/** Declares the same tests once for each backend, with a session that they share. */
export function onEachBackend(name: string, tests: (session: Session, master: string) => void) {
  describe.each(MASTERS)(`${name} on %s`, (master) => {
    const session = builderFor(master).create();
    afterAll(() => session.stop());
    tests(session, master);
  });
}

/** A session for one test. */
export function ownSession(master: string, settings: Record<string, string | number> = {}): Session {
  const builder = builderFor(master);
  for (const [key, value] of Object.entries(settings)) builder.config(key as never, value as never);
  const session = builder.create();
  onTestFinished(() => session.stop());
  return session;
}

export function ownFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "lineal-spec-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const lastJob = (session: Session): JobStatus => session.status.jobs().at(-1)!;

/** For each stage of the last job, the partitions that it ran to the end. */
export const partitionsRun = (session: Session): number[][] =>
  lastJob(session).stages.map(({ tasks }) =>
    tasks
      .filter(({ state }) => state === "succeeded")
      .map(({ partition }) => partition)
      .sort((a, b) => a - b),
  );

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** For results whose order is not promised. */
export const sorted = <T>(records: T[]): T[] =>
  records.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));
