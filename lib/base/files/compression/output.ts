import type { Gzip, ZlibOptions } from "node:zlib";
import { onDemand } from "../../on-demand.js";
import type { OutputFile } from "../contract.js";

/** Node has these from 22.15 on. */
interface NewerZlib {
  createZstdCompress?(options: ZlibOptions & { params: Record<number, number> }): Gzip;
  zstdCompressSync?(input: Uint8Array): Buffer;
  zstdDecompressSync?(input: Uint8Array, options: ZlibOptions): Buffer;
}

export const zlib = onDemand<typeof import("node:zlib") & NewerZlib>(module, "node:zlib");

export type OutputCompression = "gzip" | "zstd";

export const COMPRESSED_EXTENSIONS: Readonly<Record<OutputCompression, string>> = { gzip: ".gz", zstd: ".zst" };

export const canWriteZstd = (): boolean => zlib().zstdCompressSync !== undefined;

const ZSTD_CHECKSUM_FLAG = 201;

/** Compresses the whole file as one member or frame, since some readers stop after the first. */
export function compressed(file: OutputFile, compression: OutputCompression): OutputFile {
  const chunkSize = 64 * 1024;
  const stream =
    compression === "gzip"
      ? zlib().createGzip({ chunkSize })
      : zlib().createZstdCompress!({ chunkSize, params: { [ZSTD_CHECKSUM_FLAG]: 1 } });
  const ready: Buffer[] = [];
  stream.on("data", (chunk: Buffer) => ready.push(chunk));
  const drain = async (): Promise<void> => {
    if (ready.length > 0) await file.write(Buffer.concat(ready.splice(0)));
  };
  return {
    async write(data) {
      await new Promise<void>((resolve, reject) => stream.write(data, (error) => (error ? reject(error) : resolve())));
      await drain();
    },
    async close() {
      await new Promise((resolve, reject) => stream.on("end", resolve).on("error", reject).end());
      await drain();
      return file.close();
    },
    discard() {
      stream.destroy();
      return file.discard();
    },
  };
}
