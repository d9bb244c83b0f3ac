import { DataError, IOError, LimitError, LinealError, UsageError } from "../../../base/errors/lineal-error.js";

/** The errors that `located` made. The innermost place is the most exact, so none is wrapped again. */
const made = new WeakSet<object>();

const NAME_THEIR_FILE = [IOError, LimitError, UsageError];

/** Says in which file and part a decoder failed. Decoders throw plain errors for damaged bytes, which get `code`. */
export function located(code: string, where: string, cause: unknown): LinealError {
  if (cause instanceof LinealError && (made.has(cause) || NAME_THEIR_FILE.some((kind) => cause instanceof kind)))
    return cause;
  const problem = `Cannot read ${where}: ${(cause as Error).message}`;
  const error =
    cause instanceof LinealError
      ? new DataError(cause.code, problem, { cause })
      : new DataError(code, `${problem}. If the file is damaged, copy or write it again.`, { cause });
  made.add(error);
  return error;
}

export function locating<T>(code: string, where: string, decode: () => T): T {
  try {
    return decode();
  } catch (cause) {
    throw located(code, where, cause);
  }
}

export async function* locatingEach<T>(code: string, where: string, items: AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* items;
  } catch (cause) {
    throw located(code, where, cause);
  }
}
