/*
 * A checkpoint is a folder that is kept for good, so its layout has a version. Version 1: a `checkpoint.json` (the
 * manifest below) and, for each partition, a file of frames as storage/frames.ts describes them.
 */
import { randomUUID } from "node:crypto";
import type * as t from "io-ts";
import { SerializationError } from "../../base/errors/lineal-error.js";
import { beginOutput, createOutputFile, type StagedFile } from "../../base/files/commit.js";
import { fileSystemFor } from "../../base/files/file-system.js";
import { readWholeText } from "../../base/files/lines.js";
import { listFiles } from "../../base/files/listing.js";
import { onDemand } from "../../base/on-demand.js";
import type { Node } from "../lineage/node.js";
import { versionsBehind, withRecordsOf } from "../scheduler/record-classes.js";
import { committing } from "./actions/save.js";
import type { Context } from "./context.js";
import { type Action, Draft, type Shape } from "./draft.js";
import { partName, readingPart, writingPart } from "./kernels/files.js";
import { probe } from "./operators/narrow.js";
import { sourceShape } from "./operators/sources.js";
import { runNode } from "./run.js";

const FORMAT = "lineal-checkpoint";
const VERSION = 1;
const MANIFEST = "checkpoint.json";

const io = onDemand<typeof t>(module, "io-ts");
const marked = new WeakSet<Draft>();
const written = new WeakMap<Node, string>();

export const checkpointPath = (draft: Draft): string | undefined => written.get(draft.node);

/** A local checkpoint is for this session alone, and is removed when no RDD leads back to it. */
export function checkpoint(draft: Draft, extent: "lasting" | "local" = "lasting"): void {
  if (marked.has(draft)) return;
  marked.add(draft);
  draft.replaceAtNextAction(async (node, action) => {
    const { conf, scheduler } = draft.context;
    const parent = (extent === "lasting" ? conf.get("checkpoint.dir") : undefined) ?? scheduler.shared.path;
    const folder = await write(draft, node, parent, { ...action, name: "checkpoint" });
    const cut: Node = Object.freeze({ ...(await open(folder)), origin: node.origin, partitioning: node.partitioning });
    withRecordsOf(cut.compute, versionsBehind(node));
    written.set(cut, folder);
    if (extent === "local") scheduler.collector.watchFolder(cut, folder);
    return cut;
  });
}

export const checkpointFile = (context: Context, folder: string): Draft =>
  new Draft(context, {
    label: "checkpointFile",
    parents: [],
    build: () => sourceShape([], readingPart()),
    settle: () => open(folder),
  });

async function write(draft: Draft, node: Node, parent: string, action: Action): Promise<string> {
  const { context } = draft;

  const folder = fileSystemFor(parent).resolve(`${parent}/rdd-${node.origin.id}-${randomUUID()}`);
  const job = (await beginOutput(folder, "error"))!;
  await committing(job, async () => {
    const parts = (
      await runNode<StagedFile>(context, probe(draft, node, writingPart(job.staging, "frames")), action)
    ).flat();
    const manifest = await createOutputFile(job.staging, MANIFEST);
    await manifest.write(JSON.stringify({ format: FORMAT, version: VERSION, bytes: parts.map(({ size }) => size) }));
    return [...parts, await manifest.close()];
  });
  return folder;
}

async function open(folder: string): Promise<Shape> {
  const damaged = (reason: string): SerializationError =>
    new SerializationError("INVALID_CHECKPOINT", `Cannot open the checkpoint in ${folder}: ${reason}.`);
  const files = new Map((await listFiles(folder)).map((file) => [file.path.split(/[\\/]/).at(-1), file]));
  const manifestFile = files.get(MANIFEST);
  if (!manifestFile) throw damaged(`it has no ${MANIFEST}`);

  const { type, literal, number, array } = io();
  const manifest = parseJson(await readWholeText(manifestFile, { inputBytes: 0 }));
  if (!type({ format: literal(FORMAT), version: number }).is(manifest))
    throw damaged(`its ${MANIFEST} is not Lineal's`);
  if (manifest.version > VERSION) throw damaged(`it has format ${manifest.version}, which needs a newer Lineal`);
  if (!type({ bytes: array(number) }).is(manifest)) throw damaged(`its ${MANIFEST} lists no partitions`);

  const parts = manifest.bytes.map((size, partition) => {
    const name = partName(partition, "frames");
    if (files.get(name)?.size !== size) throw damaged(`${name} is missing or has the wrong size`);
    return files.get(name);
  });
  return sourceShape(parts, readingPart());
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
