/**
 * Graphs, and algorithms on them such as PageRank. Start with `Graph.fromEdges`.
 *
 * @module lineal/graph
 */
export type { Edge, EdgeContext, Triplet, VertexId } from "./elements.js";
export { type EdgeLike, Graph } from "./graph.js";
export type { ActiveDirection } from "./messages.js";
export type { GraphOptions, PageRankOptions, PregelOptions, ShortestPathsOptions } from "./options.js";
