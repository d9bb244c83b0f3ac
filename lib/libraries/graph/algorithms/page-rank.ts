/**
 * A vertex's rank is `reset + (1 - reset) × inflow`, where each vertex shares its rank among its edges. A vertex sends
 * only the change since it last sent, so one whose rank has settled costs nothing. Edges live with their source, and so
 * a round is a single shuffle.
 */
import type { ActionOptions, RDD } from "../../../index.js";
import type { VertexId } from "../elements.js";
import { forOwn, type Frame } from "../partitions/frame.js";
import type { Layout } from "../partitions/layout.js";
import { type Mail, mailNumbersHome, readAtHome } from "../partitions/mail.js";
import { inRounds, type Round } from "../rounds.js";

export interface Ranking extends ActionOptions {
  readonly rounds: number;
  readonly tolerance: number;
  readonly resetProbability: number;
  readonly source: VertexId | undefined;
}

interface Ranks extends Round {
  readonly outDegrees: Int32Array;
  readonly ranks: Float64Array;
  /** The rank that each vertex's neighbours have been told of. */
  readonly sent: Float64Array;
  readonly inflow: Float64Array;
}

/** A function of its own, so that V8 compiles the loop once and for every round. */
function addAlongEdges({ src, dst }: Layout, given: Float64Array, sums: Float64Array): void {
  for (let edge = 0; edge < src.length; edge++) sums[dst[edge]!]! += given[src[edge]!]!;
}

export function shares(layout: Layout, { outDegrees, ranks, sent }: Ranks, tolerance: number): Iterable<Mail<number>> {
  const [share, sums] = [new Float64Array(layout.owned), new Float64Array(layout.ids.length)];
  for (let slot = 0; slot < share.length; slot++) {
    const change = ranks[slot]! - sent[slot]!;
    if (Math.abs(change) > tolerance) share[slot] = change / outDegrees[slot]!;
  }
  addAlongEdges(layout, share, sums);
  return mailNumbersHome(layout, sums);
}

export async function pageRank(frame: Frame, options: Ranking): Promise<RDD<ArrayLike<number>>> {
  const { tolerance, resetProbability: reset, source } = options;
  const restart = (id: VertexId): number => (source === undefined || id === source ? 1 : 0);

  const first = frame.layouts.map((layout): Ranks => {
    const { owned, src } = layout;
    const outDegrees = new Int32Array(owned);
    for (let edge = 0; edge < src.length; edge++) outDegrees[src[edge]!]!++;
    const ranks = new Float64Array(forOwn(layout, restart));
    return { outDegrees, ranks, sent: new Float64Array(owned), inflow: new Float64Array(owned), active: owned };
  });

  const step = (state: RDD<Ranks>): RDD<Ranks> =>
    frame.receive(
      state,
      frame.post(state, (layout, ranks) => shares(layout, ranks, tolerance)),
      (layout, before, mail) => {
        const [ranks, sent, inflow] = [before.ranks.slice(), before.sent.slice(), before.inflow.slice()];
        readAtHome(layout, mail, (slot, share) => (inflow[slot]! += share));
        let active = 0;
        for (let slot = 0; slot < layout.owned; slot++) {
          if (Math.abs(ranks[slot]! - sent[slot]!) > tolerance) sent[slot] = ranks[slot]!;
          // Changes that cancel out may leave a trace below zero.
          ranks[slot] = reset * restart(layout.ids[slot]!) + (1 - reset) * Math.max(0, inflow[slot]!);
          if (Math.abs(ranks[slot]! - sent[slot]!) > tolerance) active++;
        }
        return { outDegrees: before.outDegrees, ranks, sent, inflow, active };
      },
    );

  const ranks = (await inRounds(first, step, options.rounds, options)).map((last) => last.ranks);
  // A vertex with no edges out lets rank leak away. Scaling puts it back where a random jump would have taken it.
  const totals = await ranks.map((some) => [some.length, some.reduce((a, b) => a + b, 0)] as const).collect(options);
  const [count, sum] = totals.reduce(([n, s], [m, t]) => [n + m, s + t], [0, 0]);
  const scale = (source === undefined ? count : 1) / sum;
  return ranks.map((some) => some.map((rank) => rank * scale));
}
