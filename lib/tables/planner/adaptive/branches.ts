/** The branches of a plan run side by side. Nothing that comes of them may depend on which ends first. */

/** As `Promise.all`, but it waits for the others after a failure, so that no job outlives its query. */
export async function allEnded<const T extends readonly unknown[]>(
  branches: T,
): Promise<{ [I in keyof T]: Awaited<T[I]> }> {
  await Promise.allSettled(branches);
  return Promise.all(branches);
}

/** Each job listens to its action's signal, and Node warns of more than ten listeners. */
const MOST_JOBS = 8;

/** Gives a function that runs jobs, a few at a time. Once one has failed, the rest fail as it did without starting. */
export function jobQueue(): <T>(job: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let free = MOST_JOBS;
  let failure: { error: unknown } | undefined;
  return async (job) => {
    if (free-- <= 0) await new Promise<void>((start) => waiting.push(start));
    try {
      if (failure) throw failure.error;
      return await job();
    } catch (error) {
      throw (failure ??= { error }).error;
    } finally {
      free++;
      waiting.shift()?.();
    }
  };
}

/** The changes made to a plan, as sentences for `explain`, in the order of the branches that they concern. */
export class Notes {
  readonly #entries: (string | Notes)[] = [];

  add(change: string): void {
    this.#entries.push(change);
  }

  branch(): Notes {
    const notes = new Notes();
    this.#entries.push(notes);
    return notes;
  }

  get all(): string[] {
    return this.#entries.flatMap((entry) => (typeof entry === "string" ? entry : entry.all));
  }
}
