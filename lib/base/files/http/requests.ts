import { IOError } from "../../errors/lineal-error.js";
import { fileFailure } from "../failures.js";

const ATTEMPTS = 3;
const FIRST_PAUSE_MS = 200;
/** How long a server may stay silent, before its answer or in the middle of it. */
const SILENCE_MS = 60_000;

export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  /** The next part of the body, or `undefined` at its end. */
  next(): Promise<Uint8Array | undefined>;
  close(): void;
}

/** Runs an exchange with a server, and runs it again if the connection breaks or the server is busy. */
export async function retrying<T>(path: string, exchange: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await exchange();
    } catch (error) {
      // fetch says only "fetch failed", and keeps the reason as the cause.
      const reason = error instanceof IOError ? error : ((error as Error).cause ?? error);
      if (error instanceof IOError || attempt === ATTEMPTS) throw fileFailure("read", path, reason);
      await new Promise((resolve) => setTimeout(resolve, FIRST_PAUSE_MS * attempt));
    }
  }
}

/** Asks for the bytes from `start` up to `end`. The server may send the whole file instead. Close the answer. */
export async function requestRange(address: string, start: number, end: number): Promise<Answer> {
  const url = new URL(address);
  const headers = new Headers({ range: `bytes=${start}-${end - 1}` });
  if (url.username || url.password) {
    const credentials = Buffer.from(decodeURIComponent(`${url.username}:${url.password}`));
    headers.set("authorization", `Basic ${credentials.toString("base64")}`);
    url.username = url.password = "";
  }
  const connection = new AbortController();
  async function inTime<T>(step: Promise<T>): Promise<T> {
    const timer = setTimeout(() => connection.abort(new Error("the server has stopped answering")), SILENCE_MS);
    return step.finally(() => clearTimeout(timer));
  }
  const response = await inTime(fetch(url, { headers, signal: connection.signal }));
  const { status } = response;
  const body = response.body?.getReader();
  const close = (): void => void body?.cancel().catch(() => undefined);
  if (status === 429 || status >= 500) {
    close();
    throw new Error(`the server answered ${status} ${response.statusText}`);
  }
  return { status, headers: response.headers, next: async () => body && (await inTime(body.read())).value, close };
}
