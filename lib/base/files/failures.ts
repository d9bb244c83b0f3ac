import { IOError, LimitError, LinealError } from "../errors/lineal-error.js";

/** The `code` of a system error, such as "ENOENT". */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Says which path a system error was about. Lineal's own errors pass through. */
export function fileFailure(action: "read" | "write", path: string, cause: unknown): LinealError {
  if (cause instanceof LinealError) return cause;
  const code = systemCode(cause);
  if (code === "ENOSPC" || code === "EDQUOT") {
    const message = `The disk is full: cannot write ${path}. Free some space or write somewhere else.`;
    return new LimitError("DISK_FULL", message, { cause });
  }
  const reason = (cause as Partial<Error> | undefined)?.message ?? String(cause);
  const message = `Cannot ${action} ${path}: ${reason}`;
  return new IOError(action === "read" ? "READ_FAILED" : "WRITE_FAILED", message, { cause });
}

export function fileChanged(path: string): IOError {
  return new IOError(
    "FILE_CHANGED",
    `${path} was changed or removed after it was listed. Read the path again to see its present contents.`,
  );
}

export function keepsChanging(folder: string): IOError {
  return new IOError("FILE_CHANGED", `${folder} was written to each time that it was listed. Read the path again.`);
}

export function turnLost(folder: string, cause: unknown): IOError {
  const message =
    `Nothing was written to ${folder}: another writer removed this write's files, or took it for dead because ` +
    `its commit had stalled. Write again.`;
  return new IOError("WRITE_FAILED", message, { cause });
}

/** The new data is committed, and calling that a failure would invite a second append. */
export function warnUntidy(folder: string, cause: unknown): void {
  const message = `${folder} was written, but not tidied, so other programs may still see old files: ${String(cause)}`;
  process.emitWarning(message, { type: "LinealWarning", code: "CLEAN_UP_FAILED" });
}

export function pathExists(path: string): IOError {
  return new IOError(
    "PATH_EXISTS",
    `${path} already exists. Choose another path, or the save mode "overwrite", "append" or "ignore".`,
  );
}
