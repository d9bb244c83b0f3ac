import { LimitError } from "../errors/lineal-error.js";

export const resultTooLarge = (maxBytes: number): LimitError =>
  new LimitError(
    "RESULT_TOO_LARGE",
    `The result is larger than driver.maxResultSize (${maxBytes} bytes). Raise that setting, read the records with "for await", or write them to files.`,
  );
