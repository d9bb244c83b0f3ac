import { randomUUID } from "node:crypto";
import path from "node:path";
import { ship } from "./ship.js";
import { Shipped } from "./shipped.js";

type Shippable<A extends readonly unknown[]> = { [I in keyof A]: A[I] | Shipped<A[I]> };

/** Declares a factory that runs on executors. The result must be exported from `owner`. */
export function remote<A extends readonly unknown[], R>(
  owner: NodeJS.Module,
  factory: (...args: A) => R,
): (...args: Shippable<A>) => Shipped<R> {
  const call = (...args: Shippable<A>): Shipped<R> => {
    const name = Object.keys(owner.exports).find((key) => owner.exports[key] === call);
    const shipped = ship(args, `an argument of ${name}`);
    const root = ["remote", { file: path.relative(__dirname, owner.filename), name, args: shipped.wire }];
    return new Shipped({ id: randomUUID(), root }, shipped.handles);
  };
  return Object.assign(call, { factory });
}
