/** Chooses the order of a scan's tests as it goes, so that those which drop the most rows for their cost come first. */
import type { RowTest } from "../../table-source.js";

export interface ScanTest extends RowTest {
  /** About how much work a row is, in any unit. */
  readonly cost: number;
  /** It may be left out, as a join's keys may, since the join drops those rows anyway. */
  readonly isOptional: boolean;
}

interface History {
  /** The share of rows that have passed lately. Undefined until it has been tried. */
  share: number | undefined;
  /** For how many more windows it is left out. */
  resting: number;
}

/** An optional test that keeps more than this share costs more than it saves. It gets another try after a rest. */
const USELESS_SHARE = 0.85;
const REST_WINDOWS = 15;

export class TestOrder {
  /** Tests change places only within a run. One that is not pure is a run by itself. */
  readonly #runs: ScanTest[][] = [];
  readonly #histories = new Map<ScanTest, History>();

  constructor(tests: readonly ScanTest[]) {
    for (const test of tests) {
      const last = this.#runs.at(-1);
      if (test.isPure && last?.[0]!.isPure) last.push(test);
      else this.#runs.push([test]);
      this.#histories.set(test, { share: undefined, resting: 0 });
    }
  }

  /** The tests for the next window. */
  next(): ScanTest[] {
    const rank = (test: ScanTest): number => test.cost / (1.001 - (this.#histories.get(test)!.share ?? 0.5));
    return this.#runs
      .flatMap((run) => run.sort((a, b) => rank(a) - rank(b)))
      .filter((test) => this.#histories.get(test)!.resting-- <= 0);
  }

  record(test: ScanTest, tried: number, passed: number): void {
    const history = this.#histories.get(test)!;
    const share = passed / tried;
    history.share = ((history.share ?? share) + share) / 2;
    if (test.isOptional && history.share > USELESS_SHARE) history.resting = REST_WINDOWS;
  }
}
