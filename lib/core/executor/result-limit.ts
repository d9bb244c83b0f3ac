import { LimitError } from "../../base/errors/lineal-error.js";

export const resultTooLarge = (maxBytes: number): LimitError =>
  new LimitError(
    "RESULT_TOO_LARGE",
    `The result is larger than driver.maxResultSize (${maxBytes} bytes). Raise that setting, read the records with "for await", or write them to files.`,
  );

/** A little under the length at which growing an array makes V8 end the process. */
export const MAX_RESULT_RECORDS = 100_000_000;

export const resultTooLong = (): LimitError =>
  new LimitError(
    "RESULT_TOO_LARGE",
    'The result has more than 100 million records, which is too many for one array. Read them with "for await", or write them to files.',
  );
