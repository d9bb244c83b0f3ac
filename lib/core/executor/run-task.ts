import { preload } from "../closure/revive.js";
import { adopt } from "../closure/settings/adoption.js";
import type { Wire } from "../closure/shipped.js";
import { onlyReads } from "../closure/only-reads.js";
import { holdsUserCode } from "../closure/user-code.js";
import { type Batches, drain } from "../lineage/batches.js";
import type { BlockId } from "../lineage/recipe.js";
import type { Task } from "../lineage/task.js";
import { CorruptSegment } from "../shuffle/map-output.js";
import type { BlockCache } from "../storage/block-cache.js";
import { encodeFrames } from "../storage/frames.js";
import { cargo } from "./cargo.js";
import { packError } from "./packed-error.js";
import { BlockMissing, Pipeline } from "./pipeline.js";
import type { PiecePlan, RunRequest, TaskResult } from "./protocol.js";
import { resultTooLarge } from "./result-limit.js";
import type { SharedVariables } from "./shared-variables.js";
import type { TaskWatcher } from "./watcher.js";

/** Computes one partition. Whatever goes wrong comes back as a result, for the scheduler to judge. */
export async function runTask(
  request: RunRequest,
  task: Task,
  cache: BlockCache,
  shared: SharedVariables,
  watcher: TaskWatcher | undefined,
): Promise<TaskResult> {
  const { pieces, output } = request;
  const { block } = pieces.at(-1)!;
  const pipeline = new Pipeline(pieces, task, cache, shared, watcher);
  cargo.task = pieces.reduce((sum, piece) => sum + splitBytes(piece), 0);
  try {
    await adopt(request.settings);
    await shared.begin(request);
    const wires = [...new Set([...pieces.flatMap(wiresOf), ...(output.kind === "shuffle" ? [output.format] : [])])];
    for (const wire of wires) await preload(wire);
    cache.reader = !wires.some(holdsUserCode) ? "lineal" : wires.every(onlyReads) ? "onlyReads" : "anyCode";
    pipeline.holdCachedInputs();
    return output.kind === "shuffle"
      ? { kind: "wrote", output: await pipeline.writeShuffle(block, output) }
      : { kind: "returned", frames: await encodeResult(await pipeline.open(block), output.maxBytes, task.signal) };
  } catch (error) {
    if (error instanceof BlockMissing) return { kind: "blockMissing", block: error.block };
    if (error instanceof CorruptSegment) return { kind: "segmentCorrupt", path: error.path, error: packError(error) };
    return { kind: "threw", error: packError(error), operator: pipeline.culprit };
  } finally {
    pipeline.close();
  }
}

/** The split of a collection from the driver is a list of frames. */
const splitBytes = (piece: PiecePlan): number =>
  piece.kind === "source" && Array.isArray(piece.split)
    ? piece.split.reduce((sum: number, part: unknown) => sum + (ArrayBuffer.isView(part) ? part.byteLength : 0), 0)
    : 0;

function wiresOf(piece: PiecePlan): Wire[] {
  if (piece.kind === "cached" || piece.kind === "borrowed") return [];
  const formats = piece.kind === "transform" ? piece.inputs.flatMap((i) => (i.kind === "wide" ? i.format : [])) : [];
  return [piece.compute, ...formats];
}

async function encodeResult(batches: Batches<unknown>, maxBytes: number, signal: AbortSignal): Promise<Uint8Array[]> {
  const frames: Uint8Array[] = [];
  let bytes = 0;
  await drain(batches, signal, (batch) => {
    for (const frame of encodeFrames(batch, { compress: false })) {
      frames.push(frame);
      bytes += frame.byteLength;
      cargo.task += frame.byteLength;
    }
    if (bytes > maxBytes) throw resultTooLarge(maxBytes);
  });
  return frames;
}

/** The given blocks and every piece that they were computed from. */
export function withAncestors(pieces: readonly PiecePlan[], blocks: Iterable<string>): Set<string> {
  const found = new Set(blocks);
  for (const piece of pieces.toReversed()) {
    if (found.has(piece.block)) for (const parent of parentsOf(piece)) found.add(parent);
  }
  return found;
}

function parentsOf(piece: PiecePlan): readonly BlockId[] {
  if (piece.kind === "step") return [piece.parent];
  return piece.kind === "transform"
    ? piece.inputs.flatMap((input) => (input.kind === "narrow" ? input.parents : []))
    : [];
}
