/** The algorithms again, written for clarity and on one thread. */
export type Id = number | string;
export type Link = { src: Id; dst: Id; attr: number };

export const idsOf = (edges: readonly Link[]) => [...new Set(edges.flatMap(({ src, dst }) => [src, dst]))];
const byId = <T>(edges: readonly Link[], f: (id: Id) => T) => new Map(idsOf(edges).map((id) => [id, f(id)]));
const least = (ids: Id[]) => ids.reduce((a, b) => (b < a ? b : a));
const bothWays = (edges: readonly Link[]) => edges.flatMap((one) => [one, { ...one, src: one.dst, dst: one.src }]);

/** Floyd and Warshall's distances. */
export function distances(edges: readonly Link[]) {
  const table = byId(edges, (from) => byId(edges, (to) => (from === to ? 0 : Infinity)));
  for (const { src, dst, attr } of edges) table.get(src)!.set(dst, Math.min(attr, table.get(src)!.get(dst)!));
  for (const [via, onward] of table)
    for (const row of table.values())
      for (const [to, known] of row) row.set(to, Math.min(known, row.get(via)! + onward.get(to)!));
  return (from: Id, to: Id) => table.get(from)!.get(to)!;
}

export function strongComponents(edges: readonly Link[]) {
  const between = distances(edges);
  return byId(edges, (id) => least(idsOf(edges).filter((other) => between(id, other) + between(other, id) < Infinity)));
}

export const components = (edges: readonly Link[]) => strongComponents(bothWays(edges));

const neighbours = (edges: readonly Link[], id: Id) =>
  bothWays(edges).flatMap(({ src, dst }) => (src === id ? [dst] : []));

export const triangles = (edges: readonly Link[]) =>
  byId(edges, (id) => {
    const near = [...new Set(neighbours(edges, id))].filter((other) => other !== id);
    return near.flatMap((a) => near.filter((b) => a < b && neighbours(edges, a).includes(b))).length;
  });

export function labels(edges: readonly Link[], rounds: number): Map<Id, Id> {
  if (rounds === 0) return byId(edges, (id) => id);
  const before = labels(edges, rounds - 1);
  return byId(edges, (id) => {
    const heard = neighbours(edges, id).map((other) => before.get(other)!);
    const votes = (label: Id) => heard.filter((one) => one === label).length;
    return least(heard.filter((label) => votes(label) === Math.max(...heard.map(votes))));
  });
}

export function ranks(edges: readonly Link[], rounds: number, source?: Id) {
  const restart = (id: Id) => Number(source === undefined || id === source);
  const out = byId(edges, (id) => edges.filter(({ src }) => src === id).length);
  let now = byId(edges, restart);
  for (let round = 0; round < rounds; round++) {
    const inflow = (id: Id) =>
      edges.reduce((sum, { src, dst }) => sum + (dst === id ? now.get(src)! / out.get(src)! : 0), 0);
    now = byId(edges, (id) => 0.15 * restart(id) + 0.85 * inflow(id));
  }
  const scale = (source === undefined ? now.size : 1) / [...now.values()].reduce((a, b) => a + b, 0);
  return byId(edges, (id) => now.get(id)! * scale);
}
