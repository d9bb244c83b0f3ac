import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { MemoryBudget, Workspace } from "#lib/core/storage/memory";

/** Folders, file names and workspaces for one test file, all removed after it. */
export function scratch() {
  const root = mkdtempSync(join(tmpdir(), "lineal-spec-"));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  let files = 0;
  return {
    folder: () => mkdtempSync(join(root, "folder-")),
    file: () => join(root, `file-${files++}`),
    workspace: (limit = 2 ** 30) => new Workspace(new MemoryBudget(limit), root),
  };
}

export const flat = <T>(batches: Iterable<readonly T[]>): T[] => [...batches].flatMap((batch) => batch);
export const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, i) => make(i));

/** What an action throws. */
export function thrownBy(action: () => unknown): unknown {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}
