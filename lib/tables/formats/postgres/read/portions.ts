import { IOError } from "../../../../base/errors/lineal-error.js";
import type { Scope } from "../../../../core/lineage/scope.js";
import type { Context } from "../../../../core/rdd/context.js";
import type { Address } from "../address.js";
import { WHOLE } from "./partitioning.js";
import type { Portion } from "./read-task.js";
import { snapshotFor } from "./snapshot.js";

/** Decides, on the driver, what the task for one partition of a scan reads in the action that it belongs to. */
type Resolve = (split: readonly [partition: number, range: string], scope: Scope) => Promise<Portion>;

/** The first task reads everything with one statement, which needs no exported snapshot. */
export const portionAlone =
  (address: Address): Resolve =>
  async ([partition]) => ({ address, range: partition === 0 ? WHOLE[0] : undefined });

/** Each task reads its own range. A scan never changes its mind about that, since some partitions may be cached. */
export function portionsInSnapshot(context: Context, address: Address, from: string): Resolve {
  let isDivided: boolean | undefined;
  return async (split, scope) => {
    const snapshot = isDivided === false ? undefined : await snapshotFor(context, scope, address, from);
    if (!(isDivided ??= snapshot !== undefined)) return portionAlone(address)(split, scope);
    if (snapshot !== undefined) return { address: snapshot.address, snapshot: snapshot.id, range: split[1] };
    throw new IOError(
      "CONNECTION_FAILED",
      `The pool at ${address.display} has no connection to spare for a snapshot. Try again, or set the option "maxConnections" to 1.`,
    );
  };
}
