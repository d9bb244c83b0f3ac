/** Finds the order of joins that handles the fewest rows. */
import type { JoinGraph, Link, Part } from "./join-graph.js";

/** Every order of this many parts is tried. That takes time in proportion to 3 to this power. */
const MOST_SEARCHED = 8;

/** What a row costs, beside one that streams past a hash table. */
const COSTS = { held: 2, given: 0.5, shuffled: 2 };
/** A row this wide costs twice as much to copy as an empty one. */
const DOUBLING_BYTES = 32;
/** A larger side is unlikely to be broadcast. */
const MOST_BROADCAST_BYTES = 10 * 2 ** 20;

interface Step {
  readonly part: Part;
  readonly link: Link;
}

/** Joins the most promising pairs until so few parts are left that all their orders, bushy ones too, can be compared. */
export function orderJoins(graph: JoinGraph): Part {
  let parts = graph.leaves;
  const known = new Map<Part, Map<Part, Step | undefined>>();
  const stepOf = (left: Part, right: Part): Step | undefined => {
    const steps = known.get(left) ?? known.set(left, new Map()).get(left)!;
    return (steps.has(right) ? steps : steps.set(right, step(graph, left, right))).get(right);
  };
  while (parts.length > 1) {
    const best = parts.length <= MOST_SEARCHED ? cheapest(graph, parts) : undefined;
    if (best) return best;
    const steps = parts.flatMap((left, i) => parts.slice(i + 1).flatMap((right) => stepOf(left, right) ?? []));
    const { part } = steps.reduce((a, b) => ((rank(b) - rank(a) || b.part.rows - a.part.rows) < 0 ? b : a));
    parts = [...parts.filter((other) => !part.sides!.includes(other)), part];
  }
  return parts[0]!;
}

function step(graph: JoinGraph, a: Part, b: Part): Step | undefined {
  const sides = graph.isDependent(a) ? ([b, a] as const) : ([a, b] as const);
  const link = graph.link(...sides);
  return (
    link && {
      link,
      part: { inputs: new Set([...a.inputs, ...b.inputs]), rows: link.rows, width: a.width + b.width, sides },
    }
  );
}

/** First the hash joins that drop many rows, then other hash joins, then nested loops, and last cross products. */
function rank({ link, part }: Step): number {
  if (link.keys === 0) return link.tests > 0 ? 2 : 3;
  return link.rows * 2 < Math.max(...part.sides!.map(({ rows }) => rows)) ? 0 : 1;
}

const bulkOf = ({ rows, width }: Part): number => rows * (1 + width / DOUBLING_BYTES);

function costOf({ link, part }: Step): number {
  const [a, b] = part.sides!;
  const [held, streamed] = a.rows < b.rows ? [a, b] : [b, a];
  // A runtime filter drops the rows that match nothing before they are shuffled.
  const matching = Math.min(1, link.rows / streamed.rows);
  const shuffled = held.rows * held.width > MOST_BROADCAST_BYTES ? bulkOf(held) + bulkOf(streamed) * matching : 0;
  const looks = link.keys === 0 ? held.rows * streamed.rows : streamed.rows;
  return looks + bulkOf(held) * COSTS.held + shuffled * COSTS.shuffled + bulkOf(part) * COSTS.given;
}

/** The best plan for each subset of the parts, from those of its halves. Nothing if it would take a join without keys. */
function cheapest(graph: JoinGraph, parts: readonly Part[]): Part | undefined {
  const best = new Array<{ part: Part; cost: number } | undefined>(1 << parts.length);
  parts.forEach((part, i) => (best[1 << i] = { part, cost: 0 }));
  for (let set = 3; set < best.length; set++) {
    for (let one = (set - 1) & set; one > (set ^ one); one = (one - 1) & set) {
      const [a, b] = [best[set ^ one], best[one]];
      if (!a || !b || a.cost + b.cost >= (best[set]?.cost ?? Infinity)) continue;
      const joined = step(graph, a.part, b.part);
      if (!joined?.link.tests) continue;
      // A nested loop costs far more than it seemed when an estimate is low, so it is left for when nothing else connects.
      if (joined.link.keys === 0 && !joined.part.sides!.some((side) => graph.isDependent(side))) continue;
      const cost = a.cost + b.cost + costOf(joined);
      if (cost < (best[set]?.cost ?? Infinity)) best[set] = { part: joined.part, cost };
    }
  }
  return best.at(-1)?.part;
}
