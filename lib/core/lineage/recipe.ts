import type { Node, Shuffle } from "./node.js";
import { postOrder } from "./post-order.js";

/** One partition of one node. */
export interface Piece {
  readonly node: Node;
  readonly partition: number;
}

/** The name of a piece, and of its copy in a cache. */
export type BlockId = `${number}.${number}`;

export const blockId = (node: number, partition: number): BlockId => `${node}.${partition}`;
export const blockOf = ({ node, partition }: Piece): BlockId => blockId(node.origin.id, partition);

export function parseBlockId(block: string): { node: number; partition: number } {
  const [node, partition] = block.split(".");
  return { node: Number(node), partition: Number(partition) };
}

/** The least work that makes one piece. */
export interface Recipe {
  /** What must be computed, parents first. */
  readonly computed: readonly Piece[];
  /** What is read from a cache. */
  readonly cached: readonly Piece[];
  /** The shuffles that are read. */
  readonly shuffles: readonly Shuffle[];
}

/**
 * Follows narrow dependencies back from a piece, as far as the nearest cached ancestor, shuffle or source. This is all
 * there is to recovery: a piece that was lost is no longer cached, so the walk goes past it.
 */
export function recipeFor(target: Piece, isCached: (piece: Piece) => boolean): Recipe {
  const pieces = postOrder(target, (piece) => (isCached(piece) ? [] : narrowParents(piece)), blockOf);
  const computed = pieces.filter((piece) => !isCached(piece));
  const shuffles = computed.flatMap(({ node }) =>
    node.dependencies.flatMap((d) => (d.kind === "wide" ? d.shuffle : [])),
  );
  return { computed, cached: pieces.filter(isCached), shuffles: [...new Set(shuffles)] };
}

const narrowParents = ({ node, partition }: Piece): Piece[] =>
  node.dependencies.flatMap((dependency) =>
    dependency.kind === "narrow"
      ? dependency.partitionsFor(partition).map((index) => ({ node: dependency.parent, partition: index }))
      : [],
  );
