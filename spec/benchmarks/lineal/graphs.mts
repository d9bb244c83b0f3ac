/** Each run makes its edges and builds its graph, with the clock on. peers/spark.scala does the same with GraphX. */
import type { Session } from "lineal";
import { Graph } from "lineal/graph";
import { type Job, THREADS } from "../harness/protocol.mts";
import type { Case } from "../harness/serve.mts";
import { scramble, totals } from "./programs.mts";

const EDGES_PER_VERTEX = 10;

export function graphs(session: Session, { size = 0 }: Job): Record<string, Case> {
  const vertices = Math.floor(size / EDGES_PER_VERTEX);
  /** As on the web, a few vertices are pointed to far more often than the rest. */
  const edgeAt = (i: number): { src: number; dst: number } => ({
    src: scramble(2 * i) % vertices,
    dst: Math.floor((scramble(2 * i + 1) / 2 ** 31) ** 2 * vertices),
  });
  const graph = (): Graph<null, undefined, number> =>
    Graph.fromEdges(session.range(0, size, 1, THREADS).map(edgeAt), null);
  return {
    "graph-pagerank": (timed) =>
      timed(async () => totals((await graph().pageRank({ rounds: 10 })).vertices, ([, rank]) => [1, rank * rank])),
    "graph-components": (timed) =>
      timed(async () => totals((await graph().connectedComponents()).vertices, ([, least]) => [1, least])),
  };
}
