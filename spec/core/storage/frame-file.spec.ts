import { existsSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { FrameWriter, readFrames } from "#lib/core/storage/frame-file";
import { flat, scratch, thrownBy, times } from "./scratch.js";

const { file } = scratch();

describe("a frame file", () => {
  const write = (batches: unknown[][], path = file()) => {
    const writer = new FrameWriter(path);
    for (const batch of batches) writer.write(batch);
    return { path, ...writer.close() };
  };

  it("gives back small and large batches in order", () => {
    const batches = [[1], times(100_000, Math.sqrt), [], ...times(300, (i) => times(200, (j) => Math.sqrt(i * j)))];
    const { path, bytes, records } = write(batches);
    expect([bytes, records]).toEqual([statSync(path).size, 160_001]);
    expect(flat(readFrames(path)).join()).toBe(batches.flat().join());
  });

  it("may be empty", () => {
    expect(flat(readFrames(write([]).path))).toEqual([]);
  });

  it("is corrupt when it is missing or short", () => {
    const { path, bytes } = write([[1], [2]]);
    for (const size of [bytes - 1, bytes / 2 + 3, bytes / 2, 0]) {
      truncateSync(path, size);
      expect(thrownBy(() => flat(readFrames(path, 0, bytes)))).toMatchObject({ code: "CORRUPT_BLOCK" });
    }
    expect(thrownBy(() => flat(readFrames(file())))).toMatchObject({ code: "CORRUPT_BLOCK" });
  });

  it("reports a missing folder", () => {
    expect(thrownBy(() => write([[1]], join(file(), "inside")))).toMatchObject({ code: "WRITE_FAILED" });
  });

  it.runIf(existsSync("/dev/full"))("reports a full disk, where the system has a device that acts as one", () => {
    const error = thrownBy(() => write([[1]], "/dev/full"));
    expect(error).toMatchObject({ code: "DISK_FULL", message: expect.stringContaining("local.dir") });
  });
});
