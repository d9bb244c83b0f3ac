import { onDemand } from "../../on-demand.js";
import { type Meter, readChunks } from "../bytes.js";
import type { FileInfo } from "../contract.js";
import { guarded } from "./guards.js";
import { compressionOf } from "./signatures.js";

const zlib = onDemand<typeof import("node:zlib")>(module, "node:zlib");
const streams = onDemand<typeof import("node:stream")>(module, "node:stream");
const zstd = onDemand<typeof import("./zstd.js")>(module, "./zstd.js");
const bzip2 = onDemand<typeof import("./bzip2.js")>(module, "./bzip2.js");
const zip = onDemand<typeof import("./zip.js")>(module, "./zip.js");

/** A whole file, decompressed if its first bytes say so. The meter counts stored bytes. */
export async function* readContents(file: FileInfo, meter: Meter): AsyncGenerator<Buffer> {
  const chunks = readChunks(file, 0);
  try {
    const head: Buffer = (await chunks.next()).value;
    const stored = (async function* (): AsyncGenerator<Buffer> {
      for (let chunk: Buffer | undefined = head; chunk !== undefined; chunk = (await chunks.next()).value) {
        meter.inputBytes += chunk.length;
        yield chunk;
      }
    })();
    const compression = compressionOf(file, head);
    switch (compression) {
      case undefined:
        return yield* stored;
      case "zstd":
        return yield* guarded(file, compression, zstd().expandZstd(stored));
      case "bzip2":
        return yield* guarded(file, compression, bzip2().expandBzip2(stored));
      case "zip":
        return yield* guarded(file, compression, zip().expandZip(file, meter));
      case "gzip": {
        // An error in the pipeline surfaces through the iteration, which leaves the callback nothing to do.
        const expanded = streams().pipeline(stored, zlib().createGunzip({ chunkSize: 64 * 1024 }), () => undefined);
        // Programs rely on reading any gzip file, and the format itself cannot expand much more than a thousandfold.
        return yield* guarded(file, compression, expanded, file.size * (file.maxExpansion ?? Infinity));
      }
    }
  } finally {
    await chunks.return(undefined);
  }
}
