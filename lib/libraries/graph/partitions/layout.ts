/**
 * How a graph is cut up. Each vertex has a _home_, the partition to which its id hashes, and each edge lives at the home
 * of its source. If its destination has another home, the partition keeps a _mirror_ of that vertex.
 *
 * A partition numbers the vertices that it knows. These numbers are _slots_: first its own vertices, and then its
 * mirrors, home by home. Edges are two typed arrays of slots, and the values of vertices are lists indexed by slot.
 */
import { DataError, HashPartitioner } from "../../../index.js";
import { described } from "../../arguments.js";
import type { VertexId } from "../elements.js";
import { packed } from "./packed.js";
import { Slots } from "./slots.js";

export interface Layout {
  readonly partition: number;
  /** By slot. */
  readonly ids: ArrayLike<VertexId>;
  /** How many vertices have their home here. */
  readonly owned: number;
  /** For each home, the slots of the vertices that have it. */
  readonly ranges: readonly (readonly [start: number, end: number])[];
  /** For each other partition, the slots of our vertices that it mirrors, in the order of its own slots. */
  readonly mirrored: readonly Int32Array[];
  readonly src: Int32Array;
  readonly dst: Int32Array;
}

/** Some edges on the way to their home, with the vertices there that other partitions' edges point to. */
export interface Consignment {
  readonly src: ArrayLike<VertexId>;
  readonly dst: ArrayLike<VertexId>;
  readonly attrs: ArrayLike<unknown>;
  readonly wanted: ArrayLike<VertexId>;
  readonly wantedBy: ArrayLike<number>;
}

/** A consignment is sent when it has this many edges, so that a task holds little. */
const CONSIGNED_AT_ONCE = 1 << 15;

export function checkedId(id: unknown, role: string): VertexId {
  if (typeof id === "string") return id;
  if (typeof id === "number" && Number.isFinite(id)) return id + 0; // -0 is the vertex 0.
  throw new DataError(
    "INVALID_VERTEX_ID",
    `${role} is ${described(id)}, but a vertex's id must be a finite number or text.`,
  );
}

/** Sorts edges by their home. */
export function* consign(
  edges: Iterable<{ readonly src: unknown; readonly dst: unknown; readonly attr?: unknown }>,
  partitions: number,
): Generator<[number, Consignment]> {
  const homes = new HashPartitioner(partitions);
  const empty = () => ({
    src: [] as VertexId[],
    dst: [] as VertexId[],
    attrs: [] as unknown[],
    wanted: [] as VertexId[],
    wantedBy: [] as number[],
  });
  const open = Array.from({ length: partitions }, empty);
  function close(home: number): [number, Consignment] {
    const { src, dst, attrs, wanted, wantedBy } = open[home]!;
    open[home] = empty();
    return [
      home,
      { src: packed(src), dst: packed(dst), attrs: packed(attrs), wanted: packed(wanted), wantedBy: packed(wantedBy) },
    ];
  }
  for (const edge of edges) {
    const src = checkedId(edge.src, "An edge's src");
    const dst = checkedId(edge.dst, "An edge's dst");
    const home = homes.getPartition(src);
    const away = homes.getPartition(dst);
    const here = open[home]!;
    const there = open[away]!;
    here.src.push(src);
    here.dst.push(dst);
    here.attrs.push(edge.attr);
    if (away !== home) {
      there.wanted.push(dst);
      there.wantedBy.push(home);
    }
    if (here.src.length >= CONSIGNED_AT_ONCE) yield close(home);
    else if (there.wanted.length >= CONSIGNED_AT_ONCE) yield close(away);
  }
  for (const [home, { src, wanted }] of open.entries()) if (src.length + wanted.length > 0) yield close(home);
}

/**
 * Lays out one partition. It and the homes of its mirrors meet those vertices in the same order, because a shuffle keeps
 * the order of its records. So the two agree on a mirror's place without ever naming it again.
 */
export function layOut(
  consignments: readonly Consignment[],
  listed: Iterable<VertexId>,
  partition: number,
  partitions: number,
): Layout {
  const met = new Slots();
  for (const id of listed) met.add(checkedId(id, "A vertex's id"));
  const count = consignments.reduce((sum, { src }) => sum + src.length, 0);
  const [src, dst] = [new Int32Array(count), new Int32Array(count)];
  const wanted = Array.from({ length: partitions }, (): number[] => []);
  let edge = 0;
  for (const one of consignments) {
    for (let i = 0; i < one.src.length; i++, edge++) {
      src[edge] = met.add(one.src[i]!);
      dst[edge] = met.add(one.dst[i]!);
    }
    for (let i = 0; i < one.wanted.length; i++) wanted[one.wantedBy[i]!]!.push(met.add(one.wanted[i]!));
  }

  const { slotOf, ranges } = groupedByHome(met.ids, partition, partitions);
  const ids = met.ids.slice();
  met.ids.forEach((id, order) => (ids[slotOf[order]!] = id));
  for (const ends of [src, dst]) for (let i = 0; i < count; i++) ends[i] = slotOf[ends[i]!]!;
  const lastWantedBy = new Int32Array(ids.length).fill(-1);
  const mirrored = wanted.map((orders, by) => {
    const distinct = orders.filter((order) => lastWantedBy[order] !== by && ((lastWantedBy[order] = by), true));
    return new Int32Array(distinct).map((order) => slotOf[order]!);
  });
  return { partition, ids: packed(ids), owned: ranges[partition]![1], ranges, mirrored, src, dst };
}

/** Gives each id its slot. Ids with one home keep their order. */
function groupedByHome(
  ids: readonly VertexId[],
  partition: number,
  partitions: number,
): Pick<Layout, "ranges"> & { slotOf: Int32Array } {
  const partitioner = new HashPartitioner(partitions);
  const homes = new Int32Array(ids.length).map((_, order) => partitioner.getPartition(ids[order]!));
  const counts = new Int32Array(partitions);
  for (const home of homes) counts[home]!++;
  let end = counts[partition]!;
  const ranges = Array.from(counts, (count, home): [number, number] =>
    home === partition ? [0, count] : [end, (end += count)],
  );
  const next = ranges.map(([start]) => start);
  return { ranges, slotOf: homes.map((home) => next[home]!++) };
}
