import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { IOError, UsageError } from "../../errors/lineal-error.js";
import type { Amend, OutputFile, OutputJob, SaveMode, StagedFile, Staging } from "../contract.js";
import { fileFailure, pathExists, systemCode, turnLost } from "../failures.js";
import { runPaced } from "../pacing.js";
import { removeLeftover } from "../scratch.js";
import { type Claim, claimContents, claimName, sweepAbandoned } from "./claims.js";
import { OUTPUT, stagingName } from "./names.js";
import { assemble, changeInPlace, flush, swap } from "./publishing.js";
import { destinationOf, isMidSwap, statsAfterSwaps } from "./swaps.js";
import { listLocal } from "./walking.js";

type Mode = Exclude<SaveMode, "ignore">;

/** Stages on the target's own disk, so that the commit only renames. `names.ts` describes the protocol. */
export async function beginLocalOutput(path: string, mode: Mode): Promise<OutputJob> {
  const { target, staging } = await prepare(path, mode).catch((error: unknown) => {
    throw fileFailure("write", path, error);
  });
  const cleanUp = (): void => {
    if (!isMidSwap(staging.path)) removeLeftover(staging.path);
  };
  return {
    staging,
    abort: async () => cleanUp(),
    async commit(files, amend) {
      try {
        if (!(await publish(staging, files, target, mode, amend))) throw pathExists(path);
      } catch (error) {
        throw fs.existsSync(staging.path) ? fileFailure("write", path, error) : turnLost(path, error);
      } finally {
        cleanUp();
      }
    },
  };
}

async function prepare(path: string, mode: Mode): Promise<{ target: string; staging: Staging }> {
  const target = destinationOf(path);
  const found = await runPaced(statsAfterSwaps(target));
  if (found && mode === "overwrite") refuseToReplace(target);
  if (found && mode === "append" && !found.isDirectory()) {
    throw new IOError("NOT_A_FOLDER", `Cannot append to ${path}: it is a file, and output is a folder of files.`);
  }
  await sweepAbandoned(dirname(target));
  await sweepAbandoned(target);
  return { target, staging: createStaging(target, found !== undefined && mode === "append") };
}

/**
 * Staging lies beside the target, where an overwrite does not sweep it away. But an append must also work where the
 * target is a mount point, or all that this user may write to, so it starts inside and moves out if it can.
 */
function createStaging(target: string, appending: boolean): Staging {
  const id = randomBytes(8).toString("hex");
  const [inside, beside] = [join(target, stagingName(id)), join(dirname(target), stagingName(id))];
  if (appending) {
    try {
      fs.mkdirSync(inside);
      fs.renameSync(inside, beside);
    } catch (error) {
      if (fs.existsSync(inside)) return { id, path: inside };
      if (systemCode(error) !== "ENOENT") throw error; // Otherwise an overwrite has just moved the target.
    }
  }
  fs.mkdirSync(beside, { recursive: true });
  return { id, path: beside };
}

/** False if the target exists and the mode does not allow that. */
async function publish(
  staging: Staging,
  files: readonly StagedFile[],
  target: string,
  mode: Mode,
  amend: Amend | undefined,
): Promise<boolean> {
  const append = async (claim: Claim): Promise<void> => {
    const existing = amend ? await runPaced(listLocal(target)) : [];
    const names = existing.flatMap(({ path }) => (path.startsWith(target + sep) ? [nameWithin(target, path)] : []));
    changeInPlace(staging, target, amend?.(names) ?? { added: files, removed: [] }, claim);
  };

  // The old data is about to go, so the new must survive a power cut.
  if (mode === "overwrite" && fs.existsSync(target)) for (const file of files) flush(file.location);
  if (mode === "append" && (await holding(claimContents(target, staging), append))) return true;
  if (mode !== "append") assemble(staging, files);

  let published = false;
  const held = await holding(claimName(target, staging), async () => {
    if (!fs.existsSync(target)) {
      if (mode === "append") assemble(staging, files);
      fs.renameSync(join(staging.path, OUTPUT), target);
      published = true;
    } else if (mode === "append") {
      published = await holding(claimContents(target, staging), append);
    } else if (mode === "overwrite") {
      const replace = async (): Promise<void> => swap(staging, target);
      if (!(await holding(claimContents(target, staging), replace))) await replace();
      published = true;
    }
  });
  if (!held) throw new Error("the folder that holds it has been removed");
  return published;
}

/** Runs the action and gives the claim up. False if there was no folder to claim. */
async function holding(
  claiming: Promise<Claim | undefined>,
  action: (claim: Claim) => Promise<void>,
): Promise<boolean> {
  const claim = await claiming;
  if (claim === undefined) return false;
  try {
    await action(claim);
    return true;
  } finally {
    claim.release();
  }
}

function nameWithin(folder: string, path: string): string {
  return path.slice(folder.length + 1).replaceAll(sep, "/");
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

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileFailure("write", path, error);
  }
}
