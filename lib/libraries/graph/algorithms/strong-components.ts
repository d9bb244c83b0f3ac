/**
 * Each pass settles some components. It first peels off the vertices that can be on no cycle. Then each vertex that is
 * left takes as its colour the least id that can reach it. A vertex that has its own colour is the least of a component,
 * whose other members are those of that colour that can reach it.
 */
import type { ActionOptions, RDD } from "../../../index.js";
import { isBefore, leastOf, type VertexId } from "../elements.js";
import { type Parts, type Program, supersteps } from "../messages.js";
import { forOwn } from "../partitions/frame.js";

interface Vertex {
  readonly colour: VertexId;
  /** If so, its colour is the least id of its component. */
  readonly isSettled: boolean;
}

type Phase<M> = Omit<Program<Vertex, unknown, M>, "rounds">;

const [HAS_EDGE_IN, HAS_EDGE_OUT] = [1, 2];
const alone = (id: VertexId, vertex: Vertex): Vertex => (vertex.isSettled ? vertex : { colour: id, isSettled: true });

const PEEL: Phase<number> = {
  activeDirection: "all",
  send({ src, dst, srcAttr, dstAttr, sendToSrc, sendToDst }) {
    if (src === dst || srcAttr.isSettled || dstAttr.isSettled) return;
    sendToSrc(HAS_EDGE_OUT);
    sendToDst(HAS_EDGE_IN);
  },
  merge: { concat: (a, b) => a | b },
  update: (id, vertex, edges) => (edges === (HAS_EDGE_IN | HAS_EDGE_OUT) ? vertex : alone(id, vertex)),
  unaddressed: alone,
};

const COLOUR: Phase<VertexId> = {
  activeDirection: "out",
  send({ srcAttr, dstAttr, sendToDst }) {
    if (!srcAttr.isSettled && !dstAttr.isSettled && isBefore(srcAttr.colour, dstAttr.colour)) sendToDst(srcAttr.colour);
  },
  merge: { concat: leastOf },
  update: (_, __, colour) => ({ colour, isSettled: false }),
};

const SETTLE: Phase<true> = {
  activeDirection: "in",
  send({ srcAttr, dstAttr, sendToSrc }) {
    if (!srcAttr.isSettled && dstAttr.isSettled && srcAttr.colour === dstAttr.colour) sendToSrc(true);
  },
  merge: { concat: () => true },
  update: (_, { colour }) => ({ colour, isSettled: true }),
};

export async function strongComponents(
  { frame }: Parts<unknown, unknown>,
  options: ActionOptions,
): Promise<RDD<ArrayLike<VertexId>>> {
  const attrs = frame.layouts.map((): ArrayLike<unknown> => []); // No phase reads them.
  let values: RDD<ArrayLike<Vertex>> = frame.layouts.map((layout) =>
    forOwn(layout, (colour) => ({ colour, isSettled: false })),
  );
  const run = async <M>(phase: Phase<M>): Promise<void> => {
    values = await supersteps({ frame, values, attrs }, { ...phase, ...options, rounds: Infinity });
  };
  const unsettled = (change: (id: VertexId, colour: VertexId) => Vertex): RDD<ArrayLike<Vertex>> =>
    frame.map(values, (layout, own) =>
      forOwn(layout, (id, slot) => (own[slot]!.isSettled ? own[slot]! : change(id, own[slot]!.colour))),
    );

  while (await values.filter((own) => Array.from(own).some(({ isSettled }) => !isSettled)).count(options)) {
    await run(PEEL);
    await run(COLOUR);
    values = unsettled((id, colour) => ({ colour, isSettled: id === colour }));
    await run(SETTLE);
    values = unsettled((colour) => ({ colour, isSettled: false })).localCheckpoint();
  }
  return values.map((own) => Array.from(own, ({ colour }) => colour));
}
