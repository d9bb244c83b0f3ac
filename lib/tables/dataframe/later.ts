import { UsageError } from "../../base/errors/lineal-error.js";
import type { ActionOptions } from "../../core/rdd/run.js";

/**
 * Thrown by synchronous code that needs a `Later` too soon. A query catches it and tries again after `wait`; where
 * nothing can wait, as in `df.columns`, it reaches the user as the error that it is.
 */
export class SchemaPendingError extends UsageError {
  readonly #wait: (options: ActionOptions) => Promise<void>;

  constructor(reason: string, wait: (options: ActionOptions) => Promise<void>) {
    super(
      "SCHEMA_PENDING",
      `The columns of this DataFrame are not known yet, since they depend on ${reason}. ` +
        `Call "await df.ready()" first. Any action does that by itself.`,
    );
    this.#wait = wait;
  }

  wait(options: ActionOptions): Promise<void> {
    return this.#wait(options);
  }
}

/** A value that analysis needs and that only a look at the data can give. It is loaded once, when first waited for. */
export class Later<T> {
  #loaded: { value: T } | undefined;
  #loading: Promise<void> | undefined;

  constructor(
    private readonly reason: string,
    private readonly load: (options: ActionOptions) => Promise<T>,
  ) {}

  get value(): T {
    if (this.#loaded) return this.#loaded.value;
    throw new SchemaPendingError(this.reason, (options) => this.#wait(options));
  }

  async #wait(options: ActionOptions): Promise<void> {
    // Another action's load may fail only because that action was cancelled, so its failure just means "try again".
    if (this.#loading) return this.#loading.catch(() => undefined);
    this.#loading = this.load(options).then((value) => void (this.#loaded = { value }));
    return this.#loading.finally(() => (this.#loading = undefined));
  }
}
