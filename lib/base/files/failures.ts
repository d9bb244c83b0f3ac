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

export function pathExists(path: string): IOError {
  return new IOError(
    "PATH_EXISTS",
    `${path} already exists. Choose another path, or the save mode "overwrite", "append" or "ignore".`,
  );
}
