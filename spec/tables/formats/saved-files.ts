import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { DataFrame, Session } from "lineal";
import { onTestFinished, vi } from "vitest";
import { ownFolder } from "../../support/backends.js";

/** A folder that holds these files, for one test. */
export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = ownFolder();
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

export const saved = (contents: string | Uint8Array, name = "data") => join(folderWith({ [name]: contents }), name);

/** Every entry below a folder, hidden ones too, with the random part of each name left out. */
export const entries = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => name.replace(/-[\da-f]{16}/g, ""))
    .sort();

/** Collects a session's warnings as "CODE: message" until the test ends, and keeps them off the screen. */
export function warningsOf(session: Session): string[] {
  const warnings: string[] = [];
  const quiet = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
  const stop = session.on("warning", ({ code, message }) => warnings.push(`${code}: ${message}`));
  onTestFinished(() => {
    stop();
    quiet.mockRestore();
  });
  return warnings;
}

export const typesOf = (df: DataFrame<unknown>) => df.dtypes.map((column) => column.join(" ")).join(", ");

/** What a rejected action says, as "CODE: message". */
export const failure = (action: Promise<unknown>): Promise<string> =>
  action.then(
    () => "It did not fail.",
    (error) => `${error.code}: ${error.message}`,
  );
