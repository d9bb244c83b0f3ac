import { once } from "node:events";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import fc from "fast-check";
import { expect, it } from "vitest";
import { nativeLz4 } from "#lib/core/storage/lz4";
import { portableLz4 } from "#lib/core/storage/lz4-portable";

const repetitive = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 400, size: "max" }), fc.integer({ min: 1, max: 300 })), {
    maxLength: 6,
  })
  .map((parts) => Buffer.concat(parts.map(([bytes, repeats]) => Buffer.alloc(bytes.length * repeats, bytes))));
const fewSymbols = fc.uint8Array({ max: 2, maxLength: 3000, size: "max" }).map((bytes) => Buffer.from(bytes));

it("the addon and the fallback read each other's blocks", () => {
  const codecs = [nativeLz4()!, portableLz4];
  fc.assert(
    fc.property(fc.oneof(repetitive, fewSymbols), (input) => {
      for (const writer of codecs) {
        const block = Buffer.alloc(input.length * 2 + 32);
        const size = writer.compress(input, block);
        for (const reader of codecs) {
          const output = Buffer.alloc(input.length);
          expect(reader.uncompress(block.subarray(0, size), output)).toBe(input.length);
          expect(output.equals(input)).toBe(true);
        }
      }
    }),
    { seed: 1 },
  );
});

it("the fallback says when the output has no room", () => {
  const block = new Uint8Array(100);
  expect(
    portableLz4.compress(
      Uint8Array.from({ length: 200 }, (_, i) => i),
      block,
    ),
  ).toBe(0);
  const size = portableLz4.compress(new Uint8Array(1000), block);
  expect(portableLz4.uncompress(block.subarray(0, size), new Uint8Array(999))).toBeLessThan(0);
});

it("the addon loads in threads that come and go", async () => {
  const path = createRequire(__filename).resolve("#lib/core/storage/lz4");
  const code = `const { parentPort, workerData } = require("node:worker_threads");
    parentPort.postMessage(require(workerData).nativeLz4().compress(new Uint8Array(1000), new Uint8Array(100)));`;
  const inThread = async () => {
    const worker = new Worker(code, { eval: true, workerData: path });
    const [size] = await once(worker, "message");
    await worker.terminate();
    return size;
  };
  const sizes = [...(await Promise.all([inThread(), inThread()])), await inThread()];
  expect(sizes).toEqual([14, 14, 14]);
});
