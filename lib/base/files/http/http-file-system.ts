import { createHash } from "node:crypto";
import { IOError, UsageError } from "../../errors/lineal-error.js";
import type { FileInfo, FileSystem, OpenFile } from "../contract.js";
import { fileChanged } from "../failures.js";
import { type Answer, requestRange, retrying } from "./requests.js";

const [WHOLE, PART, UNSATISFIABLE] = [200, 206, 416];

const readOnly = async (): Promise<never> => {
  throw new UsageError("UNSUPPORTED_SCHEME", "Lineal only reads from the web. Write to a local folder or to s3://.");
};

/** Single files on a web server. It has no folders, so no globs either. */
export const httpFileSystem: FileSystem = {
  readBytes: 8 * 2 ** 20,

  resolve(path) {
    if (URL.canParse(path)) return new URL(path).href.replace(/#.*/s, "");
    throw new UsageError("INVALID_PATH", `${path.replace(/\?.*|(?<=\/\/).*@/gs, "")} is not a valid URL.`);
  },

  /** It asks for one byte, since a signed URL is good for GET and not for HEAD. */
  async stat(address) {
    const path = withoutSecrets(address);
    return retrying(path, async () => {
      const answer = await requestRange(address, 0, 1);
      try {
        if (answer.status === 404 && !/[*?[{]/.test(address)) return undefined;
        const size =
          answer.status === UNSATISFIABLE ? 0 : (statedSize(accepted(answer, path)) ?? (await count(answer)));
        return { path, size, modified: modifiedOf(answer), web: { address, etag: answer.headers.get("etag") } };
      } finally {
        answer.close();
      }
    });
  },

  list: async () => [],
  open: async (file) => new WebReader(file),
  remove: readOnly,
  beginOutput: readOnly,
  createOutputFile: readOnly,
};

/** A query often holds a signature, so messages and plans show only enough of it to tell two addresses apart. */
function withoutSecrets(address: string): string {
  const { origin, pathname, search } = new URL(address);
  return origin + pathname + (search && `?${createHash("sha256").update(search).digest("hex").slice(0, 12)}`);
}

function accepted(answer: Answer, path: string): Answer {
  const { status } = answer;
  if (status === WHOLE || status === PART) return answer;
  if (status !== 404) throw new IOError("READ_FAILED", `Cannot read ${path}: the server answered ${status}.`);
  throw new IOError("PATH_NOT_FOUND", `The server has no ${path}. A URL must name one file, not a folder or a glob.`);
}

const modifiedOf = ({ headers }: Answer): number => Date.parse(headers.get("last-modified") ?? "") || 0;

function statedSize({ status, headers }: Answer): number | undefined {
  if (status === PART) return rangeOf(headers).size;
  const length = headers.has("content-encoding") ? null : headers.get("content-length");
  return length === null ? undefined : Number(length);
}

function rangeOf(headers: Headers): { start: number; size: number } {
  const [, start, size] = /^bytes (\d+)-\d+\/(\d+)$/.exec(headers.get("content-range") ?? "") ?? [];
  if (size === undefined) throw new Error("the server sent a part of it, without saying which part of how much");
  if (headers.has("content-encoding")) throw new Error("the server sent a part of it in a Content-Encoding");
  return { start: Number(start), size: Number(size) };
}

async function count(answer: Answer): Promise<number> {
  let size = 0;
  for (let part = await answer.next(); part; part = await answer.next()) size += part.length;
  return size;
}

/** It keeps an answer open between reads, so a server that ignores ranges sends the file once for a whole pass. */
class WebReader implements OpenFile {
  private answer: Answer | undefined;
  /** What has arrived and was not needed yet, and where in the file that begins. */
  private rest: Uint8Array = new Uint8Array(0);
  private position = 0;

  constructor(private readonly file: FileInfo) {}

  async read(into: Uint8Array, start: number): Promise<number> {
    const end = Math.min(this.file.size, start + into.length);
    for (let at = start; at < end;) {
      at = await retrying(this.file.path, () =>
        this.fill(into.subarray(at - start, end - start), at).catch((error: unknown) => {
          this.close();
          throw error;
        }),
      );
    }
    return Math.max(0, end - start);
  }

  close(): void {
    this.answer?.close();
    this.answer = undefined;
  }

  /** Fills as much as one answer holds, and gives the position that it reached. */
  private async fill(into: Uint8Array, start: number): Promise<number> {
    const end = start + into.length;
    const answer = this.answer?.status === WHOLE && this.position <= start ? this.answer : await this.ask(start, end);
    while (this.position < end) {
      const part = this.rest.length > 0 ? this.rest : await answer.next();
      if (part === undefined && answer.status === PART && this.position > start) break;
      if (part === undefined) throw fileChanged(this.file.path);
      const used = part.subarray(0, end - this.position);
      into.set(used.subarray(Math.max(0, start - this.position)), Math.max(0, this.position - start));
      this.rest = part.subarray(used.length);
      this.position += used.length;
    }
    const isAtUnstatedEnd = this.position === this.file.size && answer.status === WHOLE;
    if (isAtUnstatedEnd && (this.rest.length > 0 || (await answer.next()))) throw fileChanged(this.file.path);
    return this.position;
  }

  private async ask(start: number, end: number): Promise<Answer> {
    const { path, size, modified, web } = this.file;
    this.close();
    const answer = (this.answer = await requestRange(web?.address ?? path, start, end));
    if (answer.status === 404 || answer.status === UNSATISFIABLE) throw fileChanged(path);
    const sameSize = (statedSize(accepted(answer, path)) ?? size) === size;
    const sameVersion = web?.etag ? answer.headers.get("etag") === web.etag : modifiedOf(answer) === modified;
    if (!sameSize || !sameVersion) throw fileChanged(path);
    this.rest = new Uint8Array(0);
    this.position = answer.status === PART ? rangeOf(answer.headers).start : 0;
    if (this.position > start) throw new Error("the server sent another part than the one that was asked for");
    return answer;
  }
}
