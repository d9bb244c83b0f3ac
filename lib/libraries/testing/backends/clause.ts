import type { Session } from "../../../index.js";
import { difference } from "../comparison/difference.js";
import type { RunOptions } from "../property.js";
import type { Witness } from "./witness.js";

/** What a clause has to work with. */
export interface Hearing {
  readonly session: Session;
  readonly witness: Witness;
  readonly options: RunOptions;
  /** Waits for something to become true, for as long as the clause may take. */
  until(condition: () => boolean): Promise<void>;
}

/** One promise that a backend makes. */
export interface Clause {
  /** Completes "A backend must". */
  readonly duty: string;
  /** Set where an executor on the driver's own thread could not comply. */
  readonly needsIsolation?: boolean;
  verify(hearing: Hearing): Promise<void>;
}

export function expectRecords(actual: readonly unknown[], expected: readonly unknown[]): void {
  const lines = difference(actual, expected, { ordered: true });
  if (lines.length > 0) throw new Error(["The result is wrong (- expected, + actual):", ...lines].join("\n"));
}
