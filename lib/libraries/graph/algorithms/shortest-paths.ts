/** Bellman and Ford's method. Each vertex holds a distance for each landmark, and offers its neighbours any shorter way. */
import { type ActionOptions, DataError, type RDD } from "../../../index.js";
import { described } from "../../arguments.js";
import type { Edge, VertexId } from "../elements.js";
import { type Parts, supersteps } from "../messages.js";
import { forOwn } from "../partitions/frame.js";

export interface Paths<E> extends ActionOptions {
  readonly landmarks: readonly VertexId[];
  readonly weight: ((edge: Edge<E>) => number) | undefined;
  readonly direction: "to" | "from";
}

const shorter = (a: readonly number[], b: readonly number[]): number[] =>
  a.map((distance, i) => Math.min(distance, b[i]!));

function checked(length: unknown, { src, dst }: Edge<unknown>): number {
  if (typeof length === "number" && length >= 0) return length;
  const edge = `The edge from ${described(src)} to ${described(dst)}`;
  throw new DataError(
    "INVALID_WEIGHT",
    `${edge} has the weight ${described(length)}. A weight must be a number, 0 or more.`,
  );
}

export async function shortestPaths<E>(
  parts: Parts<unknown, E>,
  options: Paths<E>,
): Promise<RDD<ArrayLike<Map<VertexId, number>>>> {
  const { frame } = parts;
  const { landmarks, weight, signal } = options;
  const isToward = options.direction === "to";
  const attrs = frame.map(parts.attrs, ({ ids, src, dst }, given) =>
    new Float64Array(src.length).map((_, i) => {
      const edge = { src: ids[src[i]!]!, dst: ids[dst[i]!]!, attr: given[i]! };
      return weight ? checked(weight(edge), edge) : 1;
    }),
  );
  const values = frame.layouts.map((layout) =>
    forOwn(layout, (id) => landmarks.map((one) => (one === id ? 0 : Infinity))),
  );
  const distances = await supersteps<number[], number, number[]>(
    { frame, values, attrs },
    {
      activeDirection: isToward ? "in" : "out",
      send({ attr, srcAttr, dstAttr, sendToSrc, sendToDst }) {
        const [near, far] = isToward ? [dstAttr, srcAttr] : [srcAttr, dstAttr];
        if (near.some((distance, i) => distance + attr < far[i]!))
          (isToward ? sendToSrc : sendToDst)(near.map((distance) => distance + attr));
      },
      merge: { concat: shorter },
      update: (_, known, offered) => shorter(known, offered),
      rounds: Infinity,
      signal,
    },
  );
  return distances.map((own) =>
    Array.from(
      own,
      (each) =>
        new Map(landmarks.map((id, i) => [id, each[i]!] as const).filter(([, distance]) => distance < Infinity)),
    ),
  );
}
