import { DataError, IOError, LimitError, LinealError } from "../../../base/errors/lineal-error.js";

/** Says in which file and part a decoder failed. Decoders throw plain errors for damaged bytes, which get `code`. */
export function located(code: string, where: string, cause: unknown): LinealError {
  if (cause instanceof IOError || cause instanceof LimitError) return cause;
  const problem = `Cannot read ${where}: ${(cause as Error).message}`;
  if (cause instanceof LinealError) return new DataError(cause.code, problem, { cause });
  return new DataError(code, `${problem}. If the file is damaged, copy or write it again.`, { cause });
}

export function locating<T>(code: string, where: string, decode: () => T): T {
  try {
    return decode();
  } catch (cause) {
    throw located(code, where, cause);
  }
}
