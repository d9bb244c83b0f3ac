/**
 * The time for which one action lasts, however many jobs it runs. What a source opens on the driver for the sake of the
 * action, such as a database's snapshot, stays open until the last hold on the scope is released.
 */
export class Scope {
  #holds = 0;
  #shared: { readonly values: Map<string, Promise<unknown>>; readonly ending: AbortController } | undefined;

  /** Keeps the scope open until the result is called, which must happen exactly once. */
  hold(): () => void {
    this.#holds++;
    return () => {
      if (--this.#holds > 0) return;
      this.#shared?.ending.abort();
      this.#shared = undefined;
    };
  }

  async during<T>(work: () => Promise<T>): Promise<T> {
    const release = this.hold();
    try {
      return await work();
    } finally {
      release();
    }
  }

  /** Opens one value for each key. `ended` aborts when it is time to close it. A failure is not kept. */
  share<T>(key: string, open: (ended: AbortSignal) => Promise<T>): Promise<T> {
    const { values, ending } = (this.#shared ??= { values: new Map(), ending: new AbortController() });
    if (!values.has(key)) {
      const opening = open(ending.signal);
      opening.catch(() => values.delete(key));
      values.set(key, opening);
    }
    return values.get(key) as Promise<T>; // Whoever makes up a key decides what it stands for.
  }
}
