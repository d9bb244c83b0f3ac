import { basename } from "node:path";
import { readRange } from "#lib/base/files/bytes";
import { beginOutput, createOutputFile } from "#lib/base/files/commit";
import { listFiles } from "#lib/base/files/listing";

export type Kind = "append" | "overwrite" | "replace";

/** Stages files that hold their own names, and gives the commit. "replace" removes the files that are named `old…`. */
export async function staged(path: string, kind: Kind, names: readonly string[]): Promise<() => Promise<void>> {
  const job = (await beginOutput(path, kind === "overwrite" ? kind : "append"))!;
  const added = await Promise.all(
    names.map(async (name) => {
      const file = await createOutputFile(job.staging, name);
      await file.write(name);
      return file.close();
    }),
  );
  const amend = (existing: readonly string[]) => ({
    added,
    removed: existing.filter((name) => basename(name).startsWith("old")),
  });
  return () => job.commit(added, kind === "replace" ? amend : undefined);
}

export const commit = async (path: string, kind: Kind, names: readonly string[]): Promise<void> =>
  (await staged(path, kind, names))();

export async function contents(paths: string | string[]): Promise<string[]> {
  const files = await listFiles(paths);
  return (await Promise.all(files.map((file) => readRange(file, 0, file.size)))).map(String).sort();
}

export const OLD = ["k=1/old", "k=2/keep", "k=3/old"];
export const NEW = ["k=1/new", "k=3/new", "k=4/new"];

/** What a table of `OLD` holds after a commit of `NEW`. */
export const AFTER: Record<Kind, string[]> = {
  append: [...OLD, ...NEW].sort(),
  overwrite: NEW,
  replace: ["k=2/keep", ...NEW].sort(),
};

export const KINDS = Object.keys(AFTER) as Kind[];
