import type { RDD } from "../../../index.js";
import { equal } from "../comparison/equality.js";
import { copy } from "../copy.js";

export interface Loan {
  readonly before: unknown;
  readonly after: unknown;
}

/** By watch, the records that tasks were given. Watched tasks run on the calling thread, so they find theirs here. */
const loans = new Map<number, Loan[]>();
let serial = 0;

/** Being exported, this travels by name, so a task calls this very function. */
export function lend<A>(watch: number, record: A): A {
  if (Object(record) !== record) return record;
  const after = copy(record);
  loans.get(watch)?.push({ before: record, after });
  return after;
}

/** Keeps hold of the very objects that it gave to tasks, to see afterwards whether they were changed. */
export class InputWatch {
  readonly #id = serial++;

  constructor() {
    loans.set(this.#id, []);
  }

  over(input: RDD<unknown>): RDD<unknown> {
    const id = this.#id;
    return input.map((record) => lend(id, record));
  }

  get mutation(): Loan | undefined {
    return loans.get(this.#id)!.find(({ before, after }) => !equal(before, after));
  }

  close(): void {
    loans.delete(this.#id);
  }
}
