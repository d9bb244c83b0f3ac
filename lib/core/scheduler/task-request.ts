import { packagesOf } from "../closure/revive.js";
import type { JobSettings } from "../closure/settings/source.js";
import type { Handle, Shipped, Wire } from "../closure/shipped.js";
import type { InputPlan, PiecePlan, RunRequest } from "../executor/protocol.js";
import type { Dependency } from "../lineage/node.js";
import { postOrder } from "../lineage/post-order.js";
import { blockId, type BlockId, blockOf, type Piece } from "../lineage/recipe.js";
import type { Scope } from "../lineage/scope.js";
import { type Attempt, type ExecutorId, holderOf, type State } from "./machine/state.js";
import type { SharedFolder } from "./shared-folder.js";
import { DriverAccumulator, DriverBroadcast } from "./shared-variables.js";
import { indexOf } from "./shuffle-index.js";

/** A request for an executor, and what the driver must remember about it. */
export interface PreparedTask {
  readonly request: Omit<RunRequest, "settings">;
  /** All that the task revives. */
  readonly wires: readonly Wire[];
  /** Cached inputs that other executors hold, and must copy to files before the task starts. */
  readonly loans: readonly { lender: ExecutorId; block: BlockId; path: string }[];
  readonly accumulators: readonly DriverAccumulator<unknown>[];
  readonly shuffleRead: { shuffleReadRecords: number; shuffleReadBytes: number };
}

export interface TaskEnvironment {
  readonly shared: SharedFolder;
  readonly scope: Scope;
  readonly classes: readonly Shipped<unknown>[];
  readonly maxResultSize: number;
  readonly isTraced: boolean;
  readonly driver: JobSettings;
  publish(broadcast: DriverBroadcast<unknown>): string;
}

/** Flattens an attempt's recipe into plain data. `resolved` has the splits of the sources that resolve theirs. */
export function prepareTask(
  attempt: Attempt,
  state: State,
  environment: TaskEnvironment,
  resolved: ReadonlyMap<Piece, unknown>,
): PreparedTask {
  const { recipe, stage } = attempt;
  const fileFor = (name: string): string => `${environment.shared.path}/${name}-task-${attempt.id}`;
  const shuffleRead = { shuffleReadRecords: 0, shuffleReadBytes: 0 };
  const loans: PreparedTask["loans"][number][] = [];

  const cached = recipe.cached.map((piece): PiecePlan => {
    const block = blockOf(piece);
    const common = { block, partition: piece.partition, operator: piece.node.origin };
    const lender = holderOf(state, piece.node.origin.id, piece.partition)!;
    if (lender === attempt.executor) return { ...common, kind: "cached" };
    const path = fileFor(`block-${block}`);
    loans.push({ lender, block, path });
    return { ...common, kind: "borrowed", path };
  });

  const functions = [
    ...environment.classes,
    ...recipe.computed.map(({ node }) => node.compute),
    ...[...recipe.shuffles, ...(stage.shuffle ? [stage.shuffle] : [])].map(({ format }) => format),
  ];
  const handles = handlesIn(functions);
  const broadcasts = handles.filter((handle) => handle instanceof DriverBroadcast);
  const accumulators = handles.filter((handle) => handle instanceof DriverAccumulator);

  const wires = [...functions, ...[...broadcasts, ...accumulators].map(({ shipped }) => shipped)].map(
    ({ wire }) => wire,
  );

  const outputPath = fileFor(`shuffle-${stage.id}-map-${attempt.partition}`);
  const request: PreparedTask["request"] = {
    kind: "run",
    task: attempt.id,
    attempt: attempt.number,
    isTraced: environment.isTraced,
    pieces: [...cached, ...recipe.computed.map((piece) => planPiece(piece, state, shuffleRead, resolved.get(piece)))],
    output: stage.shuffle
      ? {
          kind: "shuffle",
          shuffle: stage.id,
          operator: stage.shuffle.origin,
          format: stage.shuffle.format.wire,
          buckets: stage.shuffle.buckets,
          path: outputPath,
          sharedRoom: environment.shared.room?.offer(outputPath),
        }
      : { kind: "result", maxBytes: environment.maxResultSize },
    packages: wires.flatMap((wire) => packagesOf(wire).map(({ root }) => root)),
    classes: environment.classes.map(({ wire }) => wire),
    broadcasts: Object.fromEntries(broadcasts.map((each) => [each.ticket.id, environment.publish(each)])),
    sharedBroadcasts: Object.fromEntries(
      broadcasts.flatMap(({ ticket, value, sharedBytes: bytes }) =>
        bytes === undefined ? [] : [[ticket.id, { value, bytes }]],
      ),
    ),
    accumulators: Object.fromEntries(accumulators.map((each) => [each.ticket.id, each.shipped.wire])),
  };
  return { request, wires, loans, accumulators, shuffleRead };
}

function planPiece(piece: Piece, state: State, read: PreparedTask["shuffleRead"], split: unknown): PiecePlan {
  const { node, partition } = piece;
  const common = {
    block: blockOf(piece),
    partition,
    operator: node.origin,
    level: state.levels.get(node.origin.id),
    compute: node.compute.wire,
  };
  const inputs = node.dependencies.map((dependency) => planInput(dependency, partition, state, read));
  switch (node.kind) {
    case "source":
      return { ...common, kind: "source", split: split ?? node.splits[partition] };
    case "step":
      return {
        ...common,
        kind: "step",
        step: node.step,
        parent: (inputs[0] as InputPlan & { kind: "narrow" }).parents[0]!,
      };
    case "transform":
      return { ...common, kind: "transform", inputs };
  }
}

/** Segments are listed in the order of the map tasks, never of their finishing, so every attempt sees the same input. */
function planInput(
  dependency: Dependency,
  partition: number,
  state: State,
  read: PreparedTask["shuffleRead"],
): InputPlan {
  if (dependency.kind === "narrow") {
    const { id } = dependency.parent.origin;
    return { kind: "narrow", parents: dependency.partitionsFor(partition).map((index) => blockId(id, index)) };
  }
  const { shuffle, slices } = dependency;
  const slice = slices?.[partition] ?? { start: partition, end: partition + 1 };
  const { segments, records } = indexOf(state, shuffle).read(slice);
  read.shuffleReadRecords += records;
  for (const { start, end } of segments) read.shuffleReadBytes += end - start;
  return { kind: "wide", format: shuffle.format.wire, segments };
}

/** Every handle that some values hold, inner ones first: a broadcast may hold another. */
function handlesIn(values: readonly Shipped<unknown>[]): Handle[] {
  const inside = (handle: Handle | undefined): readonly Handle[] => {
    if (!handle) return values.flatMap(({ handles }) => handles);
    return handle instanceof DriverBroadcast || handle instanceof DriverAccumulator ? handle.shipped.handles : [];
  };
  return postOrder<Handle | undefined>(undefined, inside).filter((handle) => handle !== undefined);
}
