import { none, type Option, some } from "fp-ts/lib/Option.js";
import type { Semigroup } from "fp-ts/lib/Semigroup.js";
import { type ActionOptions, DataError, DataFrame, RDD, type Session, UsageError } from "../../index.js";
import { described, invalid, wholeNumber } from "../arguments.js";
import { connectedComponents } from "./algorithms/connected-components.js";
import { degrees } from "./algorithms/degrees.js";
import { labelPropagation } from "./algorithms/label-propagation.js";
import { pageRank } from "./algorithms/page-rank.js";
import { shortestPaths } from "./algorithms/shortest-paths.js";
import { strongComponents } from "./algorithms/strong-components.js";
import { triangleCounts } from "./algorithms/triangles.js";
import { edgesOn } from "./edge-list.js";
import type { Edge, EdgeContext, Triplet, VertexId } from "./elements.js";
import { ACTIVE_DIRECTIONS, aggregated, overTriplets, type Parts, type Program, supersteps } from "./messages.js";
import * as check from "./options.js";
import type { GraphOptions, PageRankOptions, PregelOptions, ShortestPathsOptions } from "./options.js";
import { atHome, bySlot, forOwn, Frame, type Pairs } from "./partitions/frame.js";
import { packed } from "./partitions/packed.js";

/** A record or a row that can be an edge. Its `attr`, if it has one, is the edge's value. */
export interface EdgeLike {
  readonly src: VertexId;
  readonly dst: VertexId;
}

type AttrOf<R> = "attr" extends keyof R ? R["attr"] : undefined;
type IdOf<R extends EdgeLike> = R["src"] | R["dst"];

function recordsOf<R>(caller: string, given: RDD<R> | DataFrame<R>): RDD<R> {
  if (given instanceof RDD) return given;
  if (given instanceof DataFrame) return given.rdd;
  throw invalid(caller, "an RDD or a DataFrame", given);
}

function partitionsOf(caller: string, edges: RDD<unknown>, { partitions }: GraphOptions): number {
  if (partitions !== undefined) wholeNumber(caller, "partitions", partitions, 1);
  return partitions ?? Math.max(1, edges.getNumPartitions());
}

/**
 * A directed graph whose vertices have values of type `V`, and whose edges have values of type `E`. It never changes:
 * each method gives a new graph, which shares the partitioned edges where it can. Two vertices may have several edges.
 */
export class Graph<V, E, Id extends VertexId = VertexId> {
  // The algorithms work with any ids. `Id` only records which kind this graph was given, hence the casts below.
  readonly #parts: Parts<V, E>;

  private constructor(parts: Parts<V, E>) {
    this.#parts = parts;
  }

  /**
   * Makes a graph of records or rows that have `src`, `dst` and perhaps `attr`. Its vertices are the ids that those name,
   * and each has the value `value`. The first action shuffles the edges, and caches them.
   *
   * @example
   * import { Graph } from "lineal/graph";
   *
   * const graph = Graph.fromEdges(session.parallelize([{ src: 1, dst: 2, attr: 0.5 }]), null);
   * await graph.vertices.sortByKey().collect(); // [[1, null], [2, null]]
   */
  static fromEdges<R extends EdgeLike, V>(
    edges: RDD<R> | DataFrame<R>,
    value: V,
    options: GraphOptions = {},
  ): Graph<V, AttrOf<R>, IdOf<R>> {
    const records = recordsOf("fromEdges", edges);
    const partitions = partitionsOf("fromEdges", records, check.only("fromEdges", options, "partitions"));
    const { frame, attrs } = Frame.of<AttrOf<R>>(records, undefined, partitions);
    return new Graph({ frame, attrs, values: frame.layouts.map((layout) => forOwn(layout, () => value)) });
  }

  /**
   * Makes a graph of `[id, value]` pairs and edges. An edge that names an id with no pair is an error, unless you give a
   * `defaultValue`. So is an id with two pairs. For a DataFrame of vertices, pass `df.rdd.keyBy((row) => row.id)`.
   *
   * @example
   * import { Graph } from "lineal/graph";
   *
   * const people = session.parallelize([["ann", 31], ["bo", 27]]);
   * const graph = Graph.from(people, session.parallelize([{ src: "ann", dst: "bo" }]));
   * await graph.triplets.map(({ srcAttr, dstAttr }) => srcAttr - dstAttr).collect(); // [4]
   */
  static from<Id extends VertexId, V, R extends EdgeLike>(
    vertices: RDD<readonly [Id, V]>,
    edges: RDD<R> | DataFrame<R>,
    options: GraphOptions & { readonly defaultValue?: V } = {},
  ): Graph<V, AttrOf<R>, Id | IdOf<R>> {
    if (!(vertices instanceof RDD)) throw invalid("Graph.from", "an RDD of [id, value] pairs", vertices);
    const records = recordsOf("Graph.from", edges);
    const partitions = partitionsOf(
      "Graph.from",
      records,
      check.only("Graph.from", options, "partitions", "defaultValue"),
    );
    const [listed, hasDefault, defaultValue] = [
      atHome<V>(vertices, partitions),
      "defaultValue" in options,
      options.defaultValue as V,
    ];
    const { frame, attrs } = Frame.of<AttrOf<R>>(records, listed, partitions);
    const values = frame.layouts.zipPartitions(listed, ([layout], pairs) => {
      const given = bySlot(layout!, pairs);
      return [
        forOwn(layout!, (id, slot) => {
          if (given.has(slot)) return given.get(slot) as V;
          if (hasDefault) return defaultValue;
          throw new DataError(
            "UNKNOWN_VERTEX",
            `An edge names ${described(id)}, which is not among the vertices. Add it, or give a defaultValue.`,
          );
        }),
      ];
    });
    return new Graph({ frame, attrs, values });
  }

  /**
   * Reads a graph from text that has an edge on each line: two ids and perhaps a weight, with spaces, tabs or commas
   * between them. The weight is the edge's value, and is 1 if it is missing. Lines that begin with `#` or `%` are comments.
   * Ids are whole numbers, unless `ids` is `"text"`.
   */
  static async fromEdgeListFile<const Ids extends "number" | "text" = "number">(
    session: Session,
    path: string | readonly string[],
    options: GraphOptions & ActionOptions & { readonly ids?: Ids } = {},
  ): Promise<Graph<null, number, Ids extends "text" ? string : number>> {
    const {
      ids = "number",
      partitions,
      signal,
    } = check.only("fromEdgeListFile", options, "ids", "partitions", "signal");
    const kind = check.oneOf("fromEdgeListFile", "ids", ids, ["number", "text"]);
    const edges = session.textFile(path).mapPartitions((lines) => edgesOn(lines, kind));
    await edges.take(1, { signal }); // That finds the files, and with them the number of partitions.
    return Graph.fromEdges(edges, null, { partitions }) as Graph<null, number, never>;
  }

  /** Each vertex's id and value. */
  get vertices(): RDD<[Id, V]> {
    const { frame, values } = this.#parts;
    return frame.flatMap(values, (layout, own) => forOwn(layout, (id, slot): [Id, V] => [id as Id, own[slot]!]));
  }

  /** The edges, with their values. */
  get edges(): RDD<Edge<E, Id>> {
    const { frame, attrs } = this.#parts;
    return frame.flatMap(attrs, function* ({ ids, src, dst }, values) {
      for (let i = 0; i < src.length; i++) yield { src: ids[src[i]!] as Id, dst: ids[dst[i]!] as Id, attr: values[i]! };
    });
  }

  /** The edges, with the values of the vertices at their ends. It shuffles those values, and no edge. */
  get triplets(): RDD<Triplet<V, E, Id>> {
    return overTriplets(this.#parts, (triplets) => triplets as Iterable<Triplet<V, E, Id>>);
  }

  /** How many edges touch each vertex, where a loop counts twice. A vertex with no edge is left out. */
  get degrees(): RDD<[Id, number]> {
    return degrees(this.#parts.frame, ["src", "dst"]) as RDD<[Id, number]>;
  }

  /** How many edges point to each vertex. A vertex with none is left out. */
  get inDegrees(): RDD<[Id, number]> {
    return degrees(this.#parts.frame, ["dst"]) as RDD<[Id, number]>;
  }

  /** How many edges leave each vertex. A vertex with none is left out. */
  get outDegrees(): RDD<[Id, number]> {
    return degrees(this.#parts.frame, ["src"]) as RDD<[Id, number]>;
  }

  /** Counts the vertices. */
  numVertices(options?: ActionOptions): Promise<number> {
    return this.#parts.frame.layouts.map(({ owned }) => owned).sum(options);
  }

  /** Counts the edges. */
  numEdges(options?: ActionOptions): Promise<number> {
    return this.#parts.frame.layouts.map(({ src }) => src.length).sum(options);
  }

  /** Gives each vertex a new value. It does not shuffle. */
  mapVertices<W>(f: (id: Id, value: V) => W): Graph<W, E, Id> {
    check.callable("mapVertices", { f });
    const { frame, values } = this.#parts;
    return this.#withValues(frame.map(values, (layout, own) => forOwn(layout, (id, slot) => f(id as Id, own[slot]!))));
  }

  /** Gives each edge a new value. It does not shuffle. */
  mapEdges<F>(f: (edge: Edge<E, Id>) => F): Graph<V, F, Id> {
    check.callable("mapEdges", { f });
    return new Graph({
      ...this.#parts,
      attrs: this.edges.mapPartitions((edges) => [packed(Array.from(edges, (edge) => f(edge)))]),
    });
  }

  /** Gives each edge a new value, which may depend on the vertices at its ends. */
  mapTriplets<F>(f: (triplet: Triplet<V, E, Id>) => F): Graph<V, F, Id> {
    check.callable("mapTriplets", { f });
    return new Graph({
      ...this.#parts,
      attrs: this.triplets.mapPartitions((all) => [packed(Array.from(all, (triplet) => f(triplet)))]),
    });
  }

  /**
   * Keeps the vertices that pass one test, and the edges between them that pass the other. Each test may be left out.
   * The edges that stay are shuffled again.
   *
   * @example
   * import { Graph } from "lineal/graph";
   *
   * const graph = Graph.fromEdges(session.parallelize([{ src: 1, dst: 2 }, { src: 2, dst: 3 }]), null);
   * await graph.subgraph({ vertices: (id) => id < 3 }).numEdges(); // 1
   */
  subgraph(tests: {
    readonly vertices?: (id: Id, value: V) => unknown;
    readonly edges?: (triplet: Triplet<V, E, Id>) => unknown;
  }): Graph<V, E, Id> {
    const { vertices = () => true, edges = () => true } = check.only("subgraph", tests, "vertices", "edges");
    check.callable("subgraph", { vertices, edges });
    const kept = this.triplets.filter(
      (one) => vertices(one.src, one.srcAttr) && vertices(one.dst, one.dstAttr) && edges(one),
    );
    return this.#rebuilt(
      this.vertices.filter(([id, value]) => vertices(id, value)),
      kept,
    );
  }

  /** Turns every edge round. It shuffles the edges, since each lives with its source. */
  reverse(): Graph<V, E, Id> {
    return this.#rebuilt(
      this.vertices,
      this.edges.map(({ src, dst, attr }) => ({ src: dst, dst: src, attr })),
    );
  }

  /**
   * Gives a new value to each vertex that has a pair in `other`. The rest keep theirs. Pairs for ids that are not in the
   * graph are passed over, and two pairs for one vertex are an error. It shuffles only `other`.
   */
  joinVertices<U>(other: RDD<readonly [Id, U]>, f: (id: Id, value: V, found: U) => V): Graph<V, E, Id> {
    check.callable("joinVertices", { f });
    return this.outerJoinVertices(other, (id, value, found) =>
      found._tag === "Some" ? f(id, value, found.value) : value,
    );
  }

  /**
   * Gives a new value to every vertex, from an fp-ts `Option` of what `other` has for it.
   *
   * @example
   * import { Graph } from "lineal/graph";
   *
   * const graph = Graph.fromEdges(session.parallelize([{ src: 1, dst: 2 }]), null);
   * const counted = graph.outerJoinVertices(graph.inDegrees, (id, value, found) => (found._tag === "Some" ? found.value : 0));
   * await counted.vertices.sortByKey().collect(); // [[1, 0], [2, 1]]
   */
  outerJoinVertices<U, W>(other: RDD<readonly [Id, U]>, f: (id: Id, value: V, found: Option<U>) => W): Graph<W, E, Id> {
    if (!(other instanceof RDD)) throw invalid("A join of vertices", "an RDD of [id, value] pairs", other);
    check.callable("outerJoinVertices", { f });
    const { frame, values } = this.#parts;
    return this.#withValues(
      frame.receive(values, atHome<U>(other, frame.partitions), (layout, own, pairs) => {
        const found = bySlot(layout, pairs);
        return forOwn(layout, (id, slot) =>
          f(id as Id, own[slot]!, found.has(slot) ? some(found.get(slot) as U) : none),
        );
      }),
    );
  }

  /**
   * Calls `send` for each edge, which may send messages to either end, and combines each vertex's messages with an fp-ts
   * `Semigroup`. That must be commutative too. A vertex that got no message is left out.
   *
   * @example
   * import { Graph } from "lineal/graph";
   *
   * const graph = Graph.fromEdges(session.parallelize([{ src: 1, dst: 3, attr: 5 }, { src: 2, dst: 3, attr: 2 }]), null);
   * const sum = { concat: (a: number, b: number) => a + b };
   * await graph.aggregateMessages((edge) => edge.sendToDst(edge.attr), sum).collect(); // [[3, 7]]
   */
  aggregateMessages<M>(send: (edge: EdgeContext<V, E, M, Id>) => void, merge: Semigroup<M>): RDD<[Id, M]> {
    check.callable("aggregateMessages", { send, "a semigroup's concat": merge?.concat });
    return aggregated(this.#parts, send as Program<V, E, M>["send"], merge) as RDD<[Id, M]>;
  }

  /**
   * Sends messages and updates the vertices that got some, round after round, until no vertex changes. Every edge may
   * send in the first round. After that, only the values that changed are shuffled.
   *
   * @example
   * import { Graph } from "lineal/graph";
   *
   * const chain = Graph.fromEdges(session.parallelize([{ src: 1, dst: 2 }, { src: 2, dst: 3 }]), null);
   * const reached = await chain.mapVertices((id) => id === 2).pregel({
   *   merge: { concat: (a: boolean, b: boolean) => a || b },
   *   send: (edge) => edge.sendToDst(edge.srcAttr),
   *   update: (id, value, message) => value || message,
   * });
   * await reached.vertices.sortByKey().collect(); // [[1, false], [2, true], [3, true]]
   */
  async pregel<M>(options: PregelOptions<V, E, M, Id>): Promise<Graph<V, E, Id>> {
    const {
      send,
      merge,
      update,
      rounds,
      activeDirection = "either",
    } = check.only("pregel", options, "send", "merge", "update", "rounds", "activeDirection", "signal");
    check.callable("pregel", { send, update, "merge.concat": merge?.concat });
    check.oneOf("pregel", "activeDirection", activeDirection, ACTIVE_DIRECTIONS);
    const program = { ...options, activeDirection, rounds: check.roundsOf("pregel", rounds) } as Program<V, E, M>;
    return this.#withValues(await supersteps(this.#parts, program));
  }

  /**
   * Ranks each vertex by how often a random walk along the edges would be there. Give `rounds` or a `tolerance`. The
   * ranks add up to the number of vertices, or to 1 if there is a `source`. Each round is one shuffle.
   *
   * @example
   * import { Graph } from "lineal/graph";
   *
   * const pair = Graph.fromEdges(session.parallelize([{ src: 1, dst: 2 }, { src: 2, dst: 1 }]), null);
   * await (await pair.pageRank({ rounds: 10 })).vertices.values().collect(); // [1, 1]
   */
  async pageRank(options: PageRankOptions<Id>): Promise<Graph<number, E, Id>> {
    const ranking = check.rankingOf(options);
    if (ranking.source !== undefined) await this.#mustHave("pageRank", [ranking.source], options);
    return this.#withValues(await pageRank(this.#parts.frame, ranking));
  }

  /** Gives each vertex the least id that it is connected to, whichever way the edges point. */
  async connectedComponents(options: ActionOptions = {}): Promise<Graph<Id, E, Id>> {
    check.only("connectedComponents", options, "signal");
    return this.#withValues((await connectedComponents(this.#parts.frame, options)) as RDD<ArrayLike<Id>>);
  }

  /** Gives each vertex the least id that it can both reach and be reached from. It may take many rounds. */
  async stronglyConnectedComponents(options: ActionOptions = {}): Promise<Graph<Id, E, Id>> {
    check.only("stronglyConnectedComponents", options, "signal");
    return this.#withValues((await strongComponents(this.#parts, options)) as RDD<ArrayLike<Id>>);
  }

  /**
   * Gives each vertex a `Map` with its distance to each of the landmarks that it can reach.
   *
   * @example
   * import { Graph } from "lineal/graph";
   *
   * const roads = Graph.fromEdges(session.parallelize([{ src: "a", dst: "b", attr: 2 }, { src: "b", dst: "c", attr: 3 }]), null);
   * const paths = await roads.shortestPaths(["c"], { weight: (road) => road.attr });
   * await paths.vertices.mapValues((to) => to.get("c")).sortByKey().collect(); // [["a", 5], ["b", 3], ["c", 0]]
   */
  async shortestPaths(
    landmarks: readonly Id[],
    options: ShortestPathsOptions<E, Id> = {},
  ): Promise<Graph<Map<Id, number>, E, Id>> {
    if (!Array.isArray(landmarks)) throw invalid("shortestPaths", "an array of ids", landmarks);
    const { weight, direction = "to", signal } = check.only("shortestPaths", options, "weight", "direction", "signal");
    if (weight !== undefined) check.callable("shortestPaths", { weight });
    check.oneOf("shortestPaths", "direction", direction, ["to", "from"]);
    await this.#mustHave("shortestPaths", landmarks, options);
    const paths = { landmarks: [...landmarks], weight: weight as (edge: Edge<E>) => number, direction, signal };
    return this.#withValues((await shortestPaths(this.#parts, paths)) as RDD<ArrayLike<Map<Id, number>>>);
  }

  /** Gives each vertex the number of triangles that it is in. Directions, loops and repeated edges do not count. */
  async triangleCount(options: ActionOptions = {}): Promise<Graph<number, E, Id>> {
    return this.#withValues(
      await triangleCounts(this.#parts.frame, this.edges, check.only("triangleCount", options, "signal")),
    );
  }

  /**
   * Finds communities. Each vertex starts with its id as its label, and in each round takes the label that is most
   * common among its neighbours, or the least of several. The labels need not settle, so it runs for `rounds`.
   */
  async labelPropagation(options: ActionOptions & { readonly rounds: number }): Promise<Graph<Id, E, Id>> {
    wholeNumber("labelPropagation", "rounds", check.only("labelPropagation", options, "rounds", "signal").rounds, 1);
    return this.#withValues((await labelPropagation(this.#parts.frame, options.rounds, options)) as RDD<ArrayLike<Id>>);
  }

  #withValues<W>(values: RDD<ArrayLike<W>>): Graph<W, E, Id> {
    return new Graph({ ...this.#parts, values });
  }

  #rebuilt(vertices: Pairs<V>, edges: RDD<Edge<E, Id>>): Graph<V, E, Id> {
    return Graph.from(vertices, edges, { partitions: this.#parts.frame.partitions }) as Graph<V, never, never>;
  }

  async #mustHave(caller: string, ids: readonly VertexId[], { signal }: ActionOptions): Promise<void> {
    const wanted = new Set(ids);
    const own = this.#parts.frame.layouts.flatMap((layout) =>
      forOwn(layout, (id) => id).filter((id) => wanted.has(id)),
    );
    const found = new Set(await own.collect({ signal }));
    const missing = ids.findIndex((id) => !found.has(id));
    if (missing >= 0)
      throw new UsageError(
        "UNKNOWN_VERTEX",
        `${caller} was given ${described(ids[missing])}, which is no vertex of this graph.`,
      );
  }
}
