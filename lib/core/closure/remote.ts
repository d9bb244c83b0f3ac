import { onDemand } from "../../base/on-demand.js";
import { linealFile } from "./modules/packages.js";
import { Shipped } from "./shipped.js";

type Shippable<A extends readonly unknown[]> = { [I in keyof A]: A[I] | Shipped<A[I]> };

/** Executors load the modules that call `remote`, but never pack anything for them. */
const packing = onDemand<typeof import("./packing/pack.js")>(module, "./packing/pack.js");

/**
 * Declares a piece of Lineal's own executor-side code. Calling the result ships only the arguments and the name of the
 * export; the executor loads `owner` and runs `factory` there, once for each task. The result must be exported.
 */
export function remote<A extends readonly unknown[], R>(
  owner: NodeJS.Module,
  factory: (...args: A) => R,
): (...args: Shippable<A>) => Shipped<R> {
  let name: string | undefined;
  const call = (...args: Shippable<A>): Shipped<R> => {
    name ??= Object.keys(owner.exports).find((key) => owner.exports[key] === call);
    if (name === undefined) throw new Error(`${owner.filename} must export what remote() returns.`);
    const { graph, handles } = packing().pack(args, `an argument of ${name}`);
    return new Shipped({ ...graph, remote: { file: linealFile(owner.filename), name } }, handles);
  };
  return Object.assign(call, { factory });
}
