// A Zod schema is a web of hundreds of closures, and copying them to an executor takes seconds for each job. So it
// travels as the constructors and definitions that it was made from, and is built again there, as Zod's `clone` does.
import { onDemand } from "../../../../base/on-demand.js";
import type { StandardSchema } from "../codec.js";

const locating = onDemand<typeof import("./zod-exports.js")>(module, "./zod-exports.js");

interface ZodPart {
  readonly _zod: { readonly constr?: new (def: object) => object; readonly def: { type?: string }; values?: unknown };
}

export class Blueprint {
  constructor(
    readonly make: new (def: object) => object,
    readonly def: object,
  ) {}
}

/** A schema in the form in which it is quickest to ship. */
export type Packed = StandardSchema | Blueprint;

/** Zod gives these a part of their behaviour after it has constructed them, so they travel as they are. */
const isFinishedLater = ({ _zod }: ZodPart): boolean =>
  _zod.constr?.name === "$ZodCheck" || (_zod.def.type === "enum" && _zod.values === undefined);

/** Copies a definition with `change` applied to what it holds. A getter, such as that of a default, stays one. */
function mapDefinition(def: object, change: (part: unknown) => unknown): object {
  const copy = {};
  for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(def))) {
    const given: unknown = name === "shape" ? Reflect.get(def, name) : property.value;
    const changed =
      name === "shape"
        ? Object.fromEntries(Object.entries(given as object).map(([key, part]) => [key, change(part)]))
        : Array.isArray(given)
          ? given.map(change)
          : change(given);
    const asData = { value: changed, enumerable: property.enumerable === true, writable: true, configurable: true };
    Object.defineProperty(copy, name, property.get && name !== "shape" ? property : asData);
  }
  return copy;
}

export function pack(schema: StandardSchema): Packed {
  const entered = new Set<unknown>();
  const packPart = (given: unknown): unknown => {
    const part = given as ZodPart | null | undefined;
    if (!part?._zod?.constr) return given;
    locating().locateConstructor(part._zod.constr as never);
    if (isFinishedLater(part) || entered.has(part)) return given;
    entered.add(part);
    const def = mapDefinition(part._zod.def, packPart);
    entered.delete(part);
    return new Blueprint(part._zod.constr, def);
  };
  return packPart(schema) as Packed;
}

const unpackPart = (part: unknown): unknown =>
  part instanceof Blueprint ? new part.make(mapDefinition(part.def, unpackPart)) : part;

const built = new WeakMap<Packed, StandardSchema>();

export function unpack(packed: Packed): StandardSchema {
  if (!built.has(packed)) built.set(packed, unpackPart(packed) as StandardSchema);
  return built.get(packed)!;
}
