import { DOUBLE, INT } from "../../columns/types.js";
import { commonType } from "../../expressions/coercion.js";
import { literal } from "../../expressions/constructors.js";
import { coerce } from "../calls/call.js";
import { constantOf, type OffsetDefinition, type RankingDefinition } from "./definition.js";

const ranking = (name: string, doc: string, rank: RankingDefinition["rank"], type = INT): RankingDefinition => ({
  kind: "ranking",
  name,
  doc,
  arity: [0, 0],
  resolve: () => ({ args: [], type }),
  rank,
});

/** Spark lets these repeat the window's order as arguments, and writes their names in capitals. */
const byPeers = (definition: RankingDefinition): RankingDefinition => ({
  ...definition,
  arity: [0, Infinity],
  format: () => `${definition.name.toUpperCase()}()`,
});

/** The first `size % tiles` tiles have one row more than the others. */
function tileOf(position: number, size: number, tiles: number): number {
  const rows = Math.floor(size / tiles);
  const larger = size % tiles;
  return 1 + Math.floor(position < larger * (rows + 1) ? position / (rows + 1) : (position - larger) / rows);
}

const shifted = (name: string, word: string, sign: 1 | -1): OffsetDefinition => ({
  kind: "offset",
  name,
  doc: `The value some rows ${word} (1 by default) in the partition, or else a default (null unless given).`,
  arity: [1, 3],
  accepts: "IGNORE NULLS",
  origin: "row",
  resolve(args) {
    const fallback = args.all[2] ?? literal(null, args.at(0).type);
    const common = commonType([args.at(0).type, fallback.type]) ?? args.mismatch(2, "of the first argument's type");
    const type = args.at(0).type.kind === "null" ? common : args.at(0).type;
    return { args: [coerce(args.at(0), type), args.integer(1, -Infinity, 1), coerce(fallback, type)], type };
  },
  distance: (call) => sign * Number(constantOf(call, 1)),
});

export const windowFunctions: readonly (RankingDefinition | OffsetDefinition)[] = [
  ranking(
    "row_number",
    "The row's number in its partition, from 1.",
    ({ position }) =>
      (row) =>
        position[row]! + 1,
  ),
  byPeers(
    ranking(
      "rank",
      "The row's rank. Ties share one, and leave gaps.",
      ({ firstPeer }) =>
        (row) =>
          firstPeer[row]! + 1,
    ),
  ),
  byPeers(
    ranking(
      "dense_rank",
      "The row's rank. Ties share one, and leave no gaps.",
      ({ earlierPeerGroups }) =>
        (row) =>
          earlierPeerGroups[row]! + 1,
    ),
  ),
  byPeers(
    ranking(
      "percent_rank",
      "The row's rank, scaled to run from 0 to 1.",
      ({ firstPeer, size }) =>
        (row) =>
          firstPeer[row]! / Math.max(1, size[row]! - 1),
      DOUBLE,
    ),
  ),
  ranking(
    "cume_dist",
    "The share of the partition's rows that come before this one or tie with it.",
    ({ afterPeers, size }) =>
      (row) =>
        afterPeers[row]! / size[row]!,
    DOUBLE,
  ),
  {
    ...ranking(
      "ntile",
      "Which of n nearly equal parts of the partition the row is in, from 1.",
      ({ position, size }, call) => {
        const tiles = Number(constantOf(call, 0));
        return (row) => tileOf(position[row]!, size[row]!, tiles);
      },
    ),
    arity: [0, 1],
    resolve: (args) => ({ args: [args.integer(0, 1, 1)], type: INT }),
  },
  shifted("lag", "earlier", -1),
  shifted("lead", "later", 1),
  {
    kind: "offset",
    name: "nth_value",
    doc: "The value at the nth row of the frame, from 1. A third argument of true skips nulls.",
    arity: [2, 3],
    accepts: "IGNORE NULLS",
    origin: "frame",
    resolve: (args) => ({ args: [args.at(0), args.integer(1, 1)], type: args.at(0).type, ignoreNulls: args.flag(2) }),
    format: (call, args, head) => head(args) + (call.ignoreNulls ? " ignore nulls" : ""),
    distance: (call) => Number(constantOf(call, 1)) - 1,
  },
];
