/** In each round, every vertex takes the label that most of its neighbours have. Of equally common labels, the least wins. */
import type { ActionOptions, RDD } from "../../../index.js";
import { isBefore, type VertexId } from "../elements.js";
import { supersteps } from "../messages.js";
import { forOwn, type Frame } from "../partitions/frame.js";

function mostCommon(labels: readonly VertexId[]): VertexId {
  const counts = new Map<VertexId, number>();
  let [best, most] = [labels[0]!, 0];
  for (const label of labels) {
    const count = (counts.get(label) ?? 0) + 1;
    counts.set(label, count);
    if (count > most || (count === most && isBefore(label, best))) [best, most] = [label, count];
  }
  return best;
}

export const labelPropagation = (
  frame: Frame,
  rounds: number,
  { signal }: ActionOptions,
): Promise<RDD<ArrayLike<VertexId>>> =>
  supersteps<VertexId, unknown, VertexId[]>(
    { frame, values: frame.layouts.map((layout) => forOwn(layout, (id) => id)), attrs: frame.layouts.map(() => []) },
    {
      activeDirection: "all",
      send({ srcAttr, dstAttr, sendToSrc, sendToDst }) {
        sendToSrc([dstAttr]);
        sendToDst([srcAttr]);
      },
      // Each list is made for one message, so it can grow in place. Copying would cost a hub the square of its degree.
      merge: { concat: (labels, more) => (more.forEach((label) => labels.push(label)), labels) },
      update: (_, __, labels) => mostCommon(labels),
      rounds,
      signal,
    },
  );
