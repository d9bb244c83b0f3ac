import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, dirname, join, sep } from "node:path";
import { IOError, UsageError } from "../../errors/lineal-error.js";
import type { OutputFile, OutputJob, SaveMode, StagedFile, Staging } from "../contract.js";
import { fileFailure, pathExists, systemCode } from "../failures.js";
import { removeLeftover } from "../scratch.js";
import { isMidSwap, journalName, OUTPUT, PREVIOUS, rollBack, stagingName, sweepAbandoned, TARGET } from "./recovery.js";

const SUCCESS = "_SUCCESS";

/** Stages on the target's own disk, so that the commit only renames. `recovery.ts` describes the protocol. */
export function beginLocalOutput(path: string, mode: Exclude<SaveMode, "ignore">): OutputJob {
  return writing(path, () => {
    const exists = fs.existsSync(path);
    const target = exists ? fs.realpathSync(path) : path;
    if (exists && mode === "overwrite") refuseToReplace(target);
    if (exists && mode === "append" && !fs.statSync(target).isDirectory()) {
      throw new IOError("NOT_A_FOLDER", `Cannot append to ${path}: it is a file, and output is a folder of files.`);
    }
    sweepAbandoned(dirname(target));
    sweepAbandoned(target);
    const id = randomBytes(8).toString("hex");
    const staging = { id, path: join(exists && mode === "append" ? target : dirname(target), stagingName(id)) };
    fs.mkdirSync(join(staging.path, OUTPUT), { recursive: true });

    const cleanUp = (): void => {
      if (!isMidSwap(staging.path)) removeLeftover(staging.path);
    };
    const publish = (files: readonly StagedFile[]): void => {
      if (!fs.existsSync(target)) fs.renameSync(assemble(staging, files), target);
      else if (mode === "overwrite") replace(staging, files, target);
      else if (mode === "append") append(staging, files, target);
      else throw pathExists(path);
    };
    return {
      staging,
      abort: async () => cleanUp(),
      commit: async (files) => {
        try {
          writing(path, () => publish(files));
        } finally {
          cleanUp();
        }
      },
    };
  });
}

export function createLocalFile(staging: Staging, name: string): OutputFile {
  const location = join(staging.path, `attempt-${randomBytes(8).toString("hex")}`);
  let descriptor: number | undefined = writing(location, () => fs.openSync(location, "wx"));
  const close = (): void => {
    const open = descriptor;
    descriptor = undefined;
    if (open !== undefined) fs.closeSync(open);
  };
  return {
    write: async (data) => writing(location, () => fs.writeFileSync(descriptor!, data)),
    close: async () =>
      writing(location, () => {
        close();
        return { name, location, size: fs.statSync(location).size };
      }),
    discard: async () => {
      try {
        close();
      } catch {
        // The contents no longer matter.
      }
      removeLeftover(location);
    },
  };
}

function refuseToReplace(target: string): void {
  const guarded = {
    "the working folder": process.cwd(),
    "your home folder": homedir(),
    "the temporary folder": tmpdir(),
  };
  for (const [role, path] of Object.entries(guarded)) {
    const real = fs.existsSync(path) ? fs.realpathSync(path) : path;
    if (dirname(target) === target || (real + sep).startsWith(target + sep)) {
      throw new UsageError(
        "UNSAFE_OVERWRITE",
        `Overwriting ${target} would delete ${role}. Write to a folder that holds only the output.`,
      );
    }
  }
}

/** Lays the output out in the staging folder, and gives its path. */
function assemble(staging: Staging, files: readonly StagedFile[]): string {
  const output = join(staging.path, OUTPUT);
  for (const file of files) move(file.location, join(output, file.name));
  fs.writeFileSync(join(output, SUCCESS), "");
  return output;
}

function replace(staging: Staging, files: readonly StagedFile[], target: string): void {
  // The old data is about to go, so the new must survive a power cut.
  for (const file of files) flush(file.location);
  const output = assemble(staging, files);
  const old = fs.statSync(target);
  if (old.isDirectory()) fs.chmodSync(output, old.mode);
  const previous = join(staging.path, PREVIOUS);
  fs.writeFileSync(join(staging.path, TARGET), basename(target));
  try {
    fs.renameSync(target, previous);
  } catch (cause) {
    if (systemCode(cause) !== "EBUSY" && systemCode(cause) !== "EXDEV") throw cause;
    const message = `Cannot replace ${target}: it is in use, or is a mount point. Write to a folder inside it.`;
    throw new IOError("WRITE_FAILED", message, { cause });
  }
  try {
    fs.renameSync(output, target);
  } catch (error) {
    if (!fs.existsSync(target)) fs.renameSync(previous, target);
    throw error;
  }
}

function append(staging: Staging, files: readonly StagedFile[], target: string): void {
  const names = files.map(({ name }) =>
    fs.existsSync(join(target, name)) ? name.replace(/(\.[^/]*)?$/, `-${staging.id}$1`) : name,
  );
  const journal = join(target, journalName(staging.id));
  const draft = join(staging.path, "journal");
  fs.writeFileSync(draft, names.join("\0"));
  fs.renameSync(draft, journal);
  try {
    files.forEach((file, index) => move(file.location, join(target, names[index]!)));
    fs.writeFileSync(join(target, SUCCESS), "");
    fs.unlinkSync(journal);
  } catch (error) {
    rollBack(journal);
    throw error;
  }
}

function move(from: string, to: string): void {
  // On a disk that ignores case, the partitions `k=a` and `k=A` could otherwise replace each other's files.
  if (fs.existsSync(to)) throw new IOError("WRITE_FAILED", `Two output files have the same name: ${to}.`);
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.renameSync(from, to);
}

function flush(path: string): void {
  const descriptor = fs.openSync(path, "r+");
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileFailure("write", path, error);
  }
}
