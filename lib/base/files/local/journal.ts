/** A journal names files that do not count: paths within its own folder, with a zero byte between them. */
import fs from "node:fs";
import { dirname, join } from "node:path";
import { unlessMissing } from "./entries.js";
import { staysInside } from "./names.js";

export function writeJournal(journal: string, names: readonly string[], draft: string): void {
  fs.writeFileSync(draft, names.join("\0"));
  fs.renameSync(draft, journal);
}

/** Gives no names if the journal is gone. */
export function readJournal(journal: string): string[] {
  return (unlessMissing(() => fs.readFileSync(journal, "utf8")) ?? "").split("\0").filter(staysInside);
}

/** Removes what a journal names, and then the journal. That undoes an unfinished commit, and tidies a finished one. */
export function settleJournal(journal: string): void {
  for (const name of readJournal(journal)) {
    unlessMissing(() => fs.unlinkSync(join(dirname(journal), name)));
    for (let folder = dirname(name); folder !== "." && removeIfEmpty(join(dirname(journal), folder));) {
      folder = dirname(folder);
    }
  }
  fs.rmSync(journal, { force: true });
}

function removeIfEmpty(folder: string): boolean {
  try {
    fs.rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}
