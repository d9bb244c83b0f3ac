/**
 * Executors work on local files. On a cluster the paths in a request are in the store, so this fetches the inputs before
 * a task, and publishes its output after it: one object for each map task, and one ranged read for each segment.
 */
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { forEachConcurrently } from "../../../../base/files/s3/objects.js";
import { download, upload } from "../../../../base/files/transfer.js";
import type { InputPlan, PiecePlan, Reply, Request, RunRequest } from "../../../executor/protocol.js";
import { notInStore } from "./envelope.js";

/** A file or range of the store, and the local file that stands for it. */
interface Fetch {
  readonly remote: string;
  readonly local: string;
  readonly range?: { start: number; end: number };
}

export class StoreGateway {
  /** The broadcasts that the executor has loaded, which need no fetching again. */
  readonly #loaded = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly handle: (request: Request) => Promise<Reply>,
  ) {}

  async call(request: Request): Promise<Reply> {
    if (request.kind === "dropBroadcast") this.#loaded.delete(request.broadcast);
    if (request.kind !== "run" && request.kind !== "lendBlock") return this.handle(request);
    await mkdir(this.folder, { recursive: true });
    try {
      if (request.kind === "run") return await this.#run(request);
      const local = join(this.folder, "block");
      const reply = await this.handle({ ...request, path: local });
      if (reply.kind === "done") await upload(local, request.path);
      return reply;
    } finally {
      await rm(this.folder, { recursive: true, force: true });
    }
  }

  async #run(request: RunRequest): Promise<Reply> {
    const fetches: Fetch[] = [];
    const local = (remote: string, range?: Fetch["range"]): string => {
      const path = join(this.folder, `input-${fetches.length}`);
      fetches.push({ remote, local: path, ...(range && { range }) });
      return path;
    };
    const { output } = request;
    const written = join(this.folder, "output");
    const localized: RunRequest = {
      ...request,
      pieces: request.pieces.map((piece) => localizePiece(piece, local)),
      output: output.kind === "shuffle" ? { ...output, path: written } : output,
      broadcasts: Object.fromEntries(
        Object.entries(request.broadcasts).flatMap(([id, path]) => (this.#loaded.has(id) ? [] : [[id, local(path)]])),
      ),
    };
    await forEachConcurrently(fetches, async ({ remote, local: path, range }) => {
      // A segment that is not all there reads as corrupt, and the scheduler has it made again.
      if (!(await download(remote, path, range?.start, range?.end)) && !range) throw notInStore(remote);
    });

    const reply = await this.handle(localized);
    if (reply.kind !== "ran") return reply;
    const { result } = reply;
    if (result.kind === "segmentCorrupt") {
      return { ...reply, result: { ...result, path: fetches.find((each) => each.local === result.path)!.remote } };
    }
    if (result.kind === "wrote" || result.kind === "returned")
      for (const id of Object.keys(request.broadcasts)) this.#loaded.add(id);
    if (result.kind !== "wrote" || output.kind !== "shuffle") return reply;
    if (result.output.offsets.at(-1)! > 0) await upload(written, output.path);
    return { ...reply, result: { ...result, output: { ...result.output, path: output.path } } };
  }
}

type Localize = (remote: string, range?: Fetch["range"]) => string;

function localizePiece(piece: PiecePlan, local: Localize): PiecePlan {
  if (piece.kind === "borrowed") return { ...piece, path: local(piece.path) };
  return piece.kind === "transform"
    ? { ...piece, inputs: piece.inputs.map((input) => localizeInput(input, local)) }
    : piece;
}

function localizeInput(input: InputPlan, local: Localize): InputPlan {
  if (input.kind === "narrow") return input;
  const segments = input.segments.map(({ path, start, end }) => ({
    path: local(path, { start, end }),
    start: 0,
    end: end - start,
  }));
  return { ...input, segments };
}
