/** What a graph is made of, as a program sees it. */

/** Any finite number, or any text. The number 1 and the text "1" are different vertices. */
export type VertexId = number | string;

/** An edge, which points from `src` to `dst` and has the value `attr`. */
export interface Edge<E, Id extends VertexId = VertexId> {
  readonly src: Id;
  readonly dst: Id;
  readonly attr: E;
}

/** An edge, with the values of the vertices at its ends. */
export interface Triplet<V, E, Id extends VertexId = VertexId> extends Edge<E, Id> {
  readonly srcAttr: V;
  readonly dstAttr: V;
}

/** An edge along which messages can be sent, either way. */
export interface EdgeContext<V, E, M, Id extends VertexId = VertexId> extends Triplet<V, E, Id> {
  readonly sendToSrc: (message: M) => void;
  readonly sendToDst: (message: M) => void;
}

/** Numbers come before text. */
export const isBefore = (a: VertexId, b: VertexId): boolean => (typeof a === typeof b ? a < b : typeof a === "number");

export const leastOf = (a: VertexId, b: VertexId): VertexId => (isBefore(b, a) ? b : a);
