/** Folds the rounds of a loop. They are stages that the same lines of the program made, over and over. */
import type { StageInfo } from "../scheduler/events.js";

export interface Folded<S> {
  readonly stages: readonly S[];
  /** For each stage of a first round, how many later ones were left out. */
  readonly hidden: ReadonlyMap<number, number>;
}

/** The first and the last round stay, since they show how the loop begins and ends. */
const FEWEST_ROUNDS = 4;
const MOST_STAGES_IN_A_ROUND = 8;

/** The longest run of rounds, as the index of its first stage, the stages in a round, and the number of rounds. */
function longestLoop(looks: readonly string[]): { start: number; period: number; rounds: number } {
  let best = { start: 0, period: 1, rounds: 0 };
  for (let period = 1; period <= MOST_STAGES_IN_A_ROUND; period++) {
    for (let at = period, alike = 0; at < looks.length; at++) {
      alike = looks[at] === looks[at - period] ? alike + 1 : 0;
      const rounds = Math.floor(alike / period) + 1;
      const isLonger = rounds >= FEWEST_ROUNDS && rounds * period > best.rounds * best.period;
      if (isLonger) best = { start: at + 1 - rounds * period, period, rounds };
    }
  }
  return best;
}

/** Stages fold only if `stateOf` says the same of them, so that one that failed or was skipped is never hidden. */
export function foldRounds<S extends StageInfo>(all: readonly S[], stateOf: (stage: S) => unknown): Folded<S> {
  const lookOf = (stage: S): string =>
    JSON.stringify([stage.name, stateOf(stage), stage.operators.map(({ name, callSite }) => [name, callSite])]);
  const hidden = new Map<number, number>();
  let stages = all;
  for (;;) {
    const { start, period, rounds } = longestLoop(
      stages.map((stage) => `${hidden.has(stage.id) && stage.id}${lookOf(stage)}`),
    );
    if (rounds === 0) return { stages, hidden };
    const [firstRound, middle] = [
      stages.slice(start, start + period),
      stages.slice(start + period, start + (rounds - 1) * period),
    ];
    const standIns = new Map(middle.map(({ id }, i) => [id, firstRound[i % period]!.id]));
    const relinked = (ids: readonly number[]): number[] => [...new Set(ids.map((id) => standIns.get(id) ?? id))];
    for (const { id } of firstRound) hidden.set(id, rounds - 2);
    stages = stages
      .filter(({ id }) => !standIns.has(id))
      .map((stage) => ({
        ...stage,
        parents: relinked(stage.parents),
        operators: stage.operators.map((operator) => ({ ...operator, parentStages: relinked(operator.parentStages) })),
      }));
  }
}
