/**
 * A program is run with some code added. Lineal ships a function as its text, so each addition is marked as belonging
 * either to the original, which stays on the driver, or to the copies that tasks run.
 */
const [OPEN, CLOSE, COPY] = ["\uE000", "\uE001", "\uE002"];
const IN_ORIGINAL = new RegExp(String.raw`/\*${OPEN}\*/.*?/\*${CLOSE}\*/`, "g");
const IN_COPY = new RegExp(String.raw`/\*${COPY}(.*?)\*/`, "g");

/** The global through which the added code reaches the playground. */
export const RUNTIME = "$playground";

export const inOriginal = (code: string): string => `/*${OPEN}*/${code}/*${CLOSE}*/`;
export const inCopy = (code: string): string => `/*${COPY}${code}*/`;

/** The text of a function, as its copies have it. */
export const textOfCopy = (text: string): string => text.replace(IN_ORIGINAL, "").replace(IN_COPY, "$1");
