import type { Context } from "../../core/rdd/context.js";
import type { ActionOptions } from "../../core/rdd/run.js";

/** A change to a stored table, which is under way or has ended. */
export interface Command {
  /** If it makes or drops a table: the name in lower case, and whether there is such a table afterwards. */
  readonly defines?: { readonly name: string; readonly exists: boolean } | undefined;
  readonly isRunning: boolean;
  /** Waits as the one who asked for the change: gives its failure, and cancels it if the signal aborts. */
  result(options: ActionOptions): Promise<void>;
  /** Waits as a bystander, who is given its failure only if nobody else has been. */
  ended(): Promise<void>;
}

/**
 * In Spark a statement has finished when `sql` returns. Here it has only begun, so this keeps the order: a command
 * waits for those before it, and every action waits for the commands whose results nobody has awaited.
 */
export class Commands {
  readonly #running = new Set<Command>();
  /** Those that nobody has awaited. One that has failed stays here until its failure has reached someone. */
  readonly #unattended = new Set<Command>();
  readonly #ownSignals = new WeakSet<AbortSignal>();

  constructor(private readonly context: Context) {}

  /** The commands that have not ended, oldest first. */
  get running(): Command[] {
    return [...this.#running];
  }

  get hasUnattended(): boolean {
    return this.#unattended.size > 0;
  }

  /** What an action waits for. One that is part of a command has had its turn. */
  async before({ signal }: ActionOptions): Promise<void> {
    if (signal && this.#ownSignals.has(signal)) return;
    for (const command of [...this.#unattended]) await command.ended();
  }

  /**
   * Keeps a place in line for work that runs later, perhaps as a part of a later command, which it must not wait for.
   * The result waits for that place, and gives options under which nothing waits again.
   */
  placeInLine(): (options: ActionOptions) => Promise<ActionOptions> {
    const earlier = [...this.#unattended];
    return async ({ signal }) => {
      for (const command of earlier) await command.ended();
      const own = AbortSignal.any(signal ? [signal] : []);
      this.#ownSignals.add(own);
      return { signal: own };
    };
  }

  start(work: (options: { signal: AbortSignal }) => Promise<void>, defines?: Command["defines"]): Command {
    const [running, unattended] = [this.#running, this.#unattended];
    const earlier = new Set([...unattended, ...running]);
    const cancelling = new AbortController();
    this.#ownSignals.add(cancelling.signal);
    let hasBystander = false;

    const outcome = (async () => {
      for (const command of earlier) await command.ended();
      await work(cancelling);
    })().finally(() => running.delete(command));
    outcome.then(
      () => unattended.delete(command),
      (error: unknown) => {
        if (!unattended.has(command) || hasBystander) return;
        this.context.warn(
          "STATEMENT_FAILED",
          `A statement has failed, and nothing awaits its result. ${String(error)}`,
        );
      },
    );
    const command: Command = {
      defines,
      get isRunning() {
        return running.has(command);
      },
      result({ signal }) {
        unattended.delete(command);
        const cancel = (): void => cancelling.abort(signal!.reason);
        if (signal?.aborted) cancel();
        signal?.addEventListener("abort", cancel);
        return outcome.finally(() => signal?.removeEventListener("abort", cancel));
      },
      async ended() {
        hasBystander = true;
        try {
          await outcome;
        } catch (error) {
          if (unattended.delete(command)) throw error;
        }
      },
    };
    running.add(command);
    unattended.add(command);
    return command;
  }
}
