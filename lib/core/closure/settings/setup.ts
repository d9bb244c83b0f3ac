import { types } from "node:util";
import { ClosureError } from "../../../base/errors/lineal-error.js";
import { isUserGlobal, provideGlobals } from "../modules/globals.js";
import { ship } from "../ship.js";
import type { Wire } from "../shipped.js";
import { type BuiltInChange, builtInChanges } from "./built-ins.js";

const holds = ({ descriptor }: BuiltInChange): unknown => descriptor?.get ?? descriptor?.value;
const isSame = (a: BuiltInChange, b: BuiltInChange): boolean =>
  a.owner === b.owner && a.key === b.key && Object.is(holds(a), holds(b));

/** A function given to `setup`, and what it has done on the driver. */
export class Setup {
  readonly wire: Wire;
  /** Present while an asynchronous function is running, and after it has failed. */
  pending: Promise<void> | undefined;
  #changes: readonly BuiltInChange[] = [];
  #withdrawGlobals: (() => void) | undefined;

  /** Runs `f` at once, or when the `earlier` ones have finished. */
  constructor(f: () => unknown, earlier: Promise<unknown> | undefined) {
    // Packed before it runs, since each executor starts from where the driver did.
    const { wire, handles } = ship(f, "the function given to setup", "setup");
    if (handles.length > 0) {
      const message = "The function given to setup cannot use a broadcast or an accumulator. Capture a plain value.";
      throw new ClosureError("UNAVAILABLE_HANDLE", message);
    }
    this.wire = wire;
    this.pending = earlier ? earlier.then(() => this.#run(f)) : this.#run(f);
    this.pending?.catch(() => undefined); // The first action reports it.
  }

  #run(f: () => unknown): Promise<void> | undefined {
    const globals = new Map(userGlobals());
    const changes = builtInChanges();
    const noteEffects = (): void => {
      this.pending = undefined;
      this.#changes = builtInChanges().filter((change) => !changes.some((earlier) => isSame(earlier, change)));
      this.#withdrawGlobals = provideGlobals(userGlobals().filter(([name, value]) => globals.get(name) !== value));
    };
    let result: unknown;
    try {
      result = f();
    } catch (cause) {
      fail(cause);
    }
    if (types.isPromise(result)) return result.then(noteEffects, fail);
    noteEffects();
    return undefined;
  }

  /** Whether an executor has this change already, by running the function. */
  made(change: BuiltInChange): boolean {
    return this.#changes.some((own) => isSame(own, change));
  }

  close(): void {
    this.#withdrawGlobals?.();
  }
}

const userGlobals = (): [string, unknown][] =>
  Object.keys(globalThis)
    .filter(isUserGlobal)
    .map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)!.value]);

function fail(cause: unknown): never {
  throw new ClosureError("SETUP_FAILED", `The function given to setup failed on the driver: ${String(cause)}`, {
    cause,
  });
}
