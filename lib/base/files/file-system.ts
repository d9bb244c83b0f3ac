import { UsageError } from "../errors/lineal-error.js";
import { onDemand } from "../on-demand.js";
import type { FileSystem } from "./contract.js";
import { localFileSystem } from "./local/local-file-system.js";

export type { FileInfo, FileSystem, OpenFile } from "./contract.js";

const s3 = onDemand<typeof import("./s3/s3-file-system.js")>(module, "./s3/s3-file-system.js");
const http = onDemand<typeof import("./http/http-file-system.js")>(module, "./http/http-file-system.js");

const BY_SCHEME = new Map<string, () => FileSystem>([
  ["file", () => localFileSystem],
  ["s3", () => s3().s3FileSystem],
  ["s3a", () => s3().s3FileSystem],
  ["https", () => http().httpFileSystem],
  ["http", () => http().httpFileSystem],
]);

function schemeOf(path: string): string {
  return /^([a-z][a-z\d+.-]+):\/\//i.exec(path)?.[1]?.toLowerCase() ?? "file";
}

export function isLocal(path: string): boolean {
  return schemeOf(path) === "file";
}

export function isOnWeb(path: string): boolean {
  return /^https?$/.test(schemeOf(path));
}

export function fileSystemFor(path: string): FileSystem {
  if (typeof path !== "string" || path === "" || path.includes("\0")) {
    const given = typeof path === "string" ? JSON.stringify(path) : String(path);
    throw new UsageError("INVALID_PATH", `A path must be a string that names a file or folder, but got ${given}.`);
  }
  const load = BY_SCHEME.get(schemeOf(path));
  if (load === undefined) {
    const known = [...BY_SCHEME.keys()].map((scheme) => `${scheme}://`).join(", ");
    throw new UsageError(
      "UNSUPPORTED_SCHEME",
      `Lineal cannot open ${schemeOf(path)}:// paths. Use a local path or one of: ${known}.`,
    );
  }
  return load();
}
