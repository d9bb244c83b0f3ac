import { randomUUID } from "node:crypto";
import { types } from "node:util";
import { ClosureError } from "../errors/lineal-error.js";
import { Handle, Shipped, STAYS_ON_DRIVER } from "./shipped.js";

/** Copies a value or a closure, now. `role` reads like "the function given to map". */
export function ship<T>(value: T | Shipped<T>, role: string): Shipped<T> {
  if (value instanceof Shipped) return value;
  const handles: Handle[] = [];
  const pack = (item: unknown): unknown => {
    if (typeof item === "function") return ["function", String(item)];
    if (typeof item !== "object" || item === null) return ["data", item];
    if (item instanceof Shipped) {
      handles.push(...item.handles);
      return ["shipped", item.wire];
    }
    if (item instanceof Handle) {
      handles.push(item);
      return ["handle", item.ticket];
    }
    if (STAYS_ON_DRIVER in item) throw new ClosureError("UNSHIPPABLE_VALUE", `Cannot ship ${role}.`);
    if (Array.isArray(item)) return ["array", item.map(pack)];
    if (ArrayBuffer.isView(item) || types.isMap(item) || types.isSet(item) || types.isDate(item))
      return ["data", structuredClone(item)];
    return ["object", Object.entries(item).map(([key, field]) => [key, pack(field)])];
  };
  return new Shipped({ id: randomUUID(), root: pack(value) }, handles);
}
