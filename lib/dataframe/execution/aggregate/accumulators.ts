import type { Vector } from "../../../columns/batch.js";
import { VectorBuilder } from "../../../columns/vector-builder.js";
import type { Accumulator } from "../../aggregates/accumulators/accumulator.js";
import { FoldState, type Loop } from "../../aggregates/accumulators/fold-state.js";
import type { Feed } from "./feed.js";

/** More folds than this would neither share a cache line nor be inlined into one loop. */
const MAX_FUSED = 4;

/** An aggregate, and where its inputs and its states begin among the columns that follow the keys. */
interface Member {
  readonly feed: Feed;
  readonly accumulator: Accumulator;
  readonly inputsAt: number;
  readonly statesAt: number;
}

/** Members whose states lie side by side. `loops` has one for each choice of them, by its bits. */
interface Team {
  readonly members: readonly Member[];
  readonly loops: Map<number, Loop>;
}

/** The accumulators of one aggregation. Those that are folds take their rows in one loop, a few at a time. */
export class Accumulators {
  private readonly members: readonly Member[];
  private readonly teams: Team[] = [];

  constructor(feeds: readonly Feed[]) {
    let [inputs, states] = [0, 0];
    this.members = feeds.map((feed) => {
      const accumulator = feed.accumulator();
      const member = { feed, accumulator, inputsAt: inputs, statesAt: states };
      inputs += feed.expressions.length;
      states += accumulator.stateTypes.length;
      return member;
    });
    const folds = this.members.filter(({ accumulator }) => accumulator.state);
    while (folds.length > 0) {
      const members = folds.splice(0, MAX_FUSED);
      FoldState.share(members.map(({ accumulator }) => accumulator.state!));
      this.teams.push({ members, loops: new Map() });
    }
  }

  reserve(groups: number): void {
    for (const { accumulator } of this.members) accumulator.reserve(groups);
  }

  /** `columns` are those of each feed in turn. */
  add(groups: Int32Array, columns: readonly Vector[]): void {
    const inputsOf = ({ feed, inputsAt }: Member): Vector[] =>
      columns.slice(inputsAt, inputsAt + feed.expressions.length);
    const pour = (member: Member): void => member.feed.pour(member.accumulator, groups, inputsOf(member));
    for (const member of this.members) if (!member.accumulator.state) pour(member);
    for (const { members, loops } of this.teams) {
      const [states, inputs]: [FoldState[], Vector[]] = [[], []];
      let choice = 0;
      members.forEach((member, i) => {
        const [{ feed, accumulator }, own] = [member, inputsOf(member)];
        if (!feed.countsAll(own) || !accumulator.allowsFold!(own, groups.length)) return pour(member);
        choice |= 1 << i;
        states.push(accumulator.state!);
        inputs.push(...own.slice(0, accumulator.state!.fold.inputs));
      });
      if (choice === 0) continue;
      if (!loops.has(choice)) loops.set(choice, FoldState.addLoop(states, inputs));
      loops.get(choice)!(groups, inputs, 0, groups.length);
    }
  }

  /** `columns` are the states of each accumulator in turn. */
  merge(groups: Int32Array, columns: readonly Vector[]): void {
    for (const { accumulator, statesAt } of this.members) {
      accumulator.merge(groups, columns.slice(statesAt, statesAt + accumulator.stateTypes.length), 0, groups.length);
    }
  }

  states(from: number, to: number): Vector[] {
    return this.members.flatMap(({ accumulator }) => accumulator.states(from, to));
  }

  results(from: number, to: number): Vector[] {
    return this.members.map(({ feed, accumulator }) => {
      const builder = new VectorBuilder(feed.call.type, to - from);
      for (let group = from; group < to; group++) builder.append(accumulator.value(group));
      return builder.finish();
    });
  }

  bytes(groups: number): number {
    return this.members.reduce((sum, { accumulator }) => sum + accumulator.bytes(groups), 0);
  }
}
