/** The scheduler's record of what is stored where: cached partitions and map outputs. */
import { Map, Set } from "immutable";
import { parseBlockId } from "../../lineage/recipe.js";
import type { MapOutput } from "../../shuffle/map-output.js";
import type { BlockChange } from "../../storage/block-cache.js";
import type { Commands } from "./messages.js";
import { type Attempt, type Dataset, datasetsRead, holderOf, type State } from "./state.js";

/** Takes in what an attempt did to its executor's cache. Each block has one holder: a second copy is dropped. */
export function recordChange(state: State, attempt: Attempt, change: BlockChange, commands: Commands): State {
  const { node, partition } = parseBlockId(change.block);
  const { executor } = attempt;
  const holder = holderOf(state, node, partition);
  if (change.kind === "dropped") return holder === executor ? forgetBlock(state, node, partition) : state;
  if (holder === executor) return state;
  const filled = attempt.recipe.computed.some(
    (piece) => piece.node.origin.id === node && piece.partition === partition,
  );
  if (holder !== undefined || !filled || attempt.stale || !state.levels.has(node)) {
    commands.push({ kind: "dropBlock", executor, node, partition });
    return state;
  }
  const blocks = state.blocks.update(node, Map(), (holders) => holders.set(partition, executor));
  return noteConsumer({ ...state, blocks }, attempt, `rdd ${node}`);
}

const forgetBlock = (state: State, node: number, partition: number): State => ({
  ...state,
  blocks: state.blocks.update(node, Map(), (holders) => holders.delete(partition)),
});

export function dropBlock(state: State, node: number, partition: number, commands: Commands): State {
  const executor = holderOf(state, node, partition);
  if (executor === undefined) return state;
  commands.push({ kind: "dropBlock", executor, node, partition });
  return forgetBlock(state, node, partition);
}

export function dropBlocks(state: State, node: number, commands: Commands): State {
  for (const [partition, executor] of state.blocks.get(node) ?? []) {
    commands.push({ kind: "dropBlock", executor, node, partition });
  }
  return { ...state, blocks: state.blocks.delete(node) };
}

export const unpersist = (state: State, node: number, commands: Commands): State => ({
  ...dropBlocks(state, node, commands),
  levels: state.levels.delete(node),
});

export function recordOutput(state: State, attempt: Attempt, output: MapOutput): State {
  const { stage, partition } = attempt;
  const shuffles = state.shuffles.update(stage.id, { outputs: Map(), lost: Map() }, ({ outputs, lost }) => ({
    outputs: outputs.set(partition, output),
    lost: lost.delete(partition),
  }));
  return noteConsumer({ ...state, shuffles }, attempt, `shuffle ${stage.id}`);
}

export function loseOutput(state: State, shuffle: number, map: number, commands: Commands): State {
  const known = state.shuffles.get(shuffle);
  const output = known?.outputs.get(map);
  if (!known || !output) return state;
  commands.push({ kind: "deleteOutput", shuffle, map, output });
  const next = { outputs: known.outputs.delete(map), lost: known.lost.set(map, output.digest) };
  return { ...state, shuffles: state.shuffles.set(shuffle, next) };
}

export function forgetShuffle(state: State, shuffle: number, commands: Commands): State {
  for (const [map, output] of state.shuffles.get(shuffle)?.outputs ?? []) {
    commands.push({ kind: "deleteOutput", shuffle, map, output });
  }
  return {
    ...state,
    shuffles: state.shuffles.delete(shuffle),
    consumers: state.consumers.delete(`shuffle ${shuffle}`),
  };
}

function noteConsumer(state: State, attempt: Attempt, product: Dataset): State {
  const consumers = datasetsRead(attempt.recipe).reduce(
    (all, source) => all.update(source, Set(), (products) => products.add(product)),
    state.consumers,
  );
  return { ...state, consumers };
}
