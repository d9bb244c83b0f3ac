/**
 * Stages as JSON, and back. What JSON has no form for becomes an object with a `$` field: a stage, a typed array (its
 * little-endian bytes in base64), a bigint, or a number such as NaN. Keys are Lineal's own, never a user's text.
 */
import { classOf, kindOf } from "./kinds.js";

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint16Array, Uint8Array };

const mapValues = (object: object, f: (value: unknown) => unknown): Record<string, unknown> =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, f(value)]));

export function encode(value: unknown): unknown {
  if (typeof value === "bigint") return { $: "bigint", text: String(value) };
  if (Object.is(value, -0)) return { $: "number", text: "-0" };
  if (typeof value === "number" && !Number.isFinite(value)) return { $: "number", text: String(value) };
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(encode);
  if (ArrayBuffer.isView(value)) {
    const text = Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64");
    return { $: value.constructor.name, text };
  }
  const kind = kindOf(value);
  if (kind === undefined) return mapValues(value, encode);
  const { params, learned } = value as Record<string, unknown>;
  return { $: "stage", kind, params: encode(params), learned: encode(learned) };
}

export function decode(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(decode);
  const { $: tag, text, kind, params, learned } = value as Record<string, string>;
  if (tag === undefined) return mapValues(value, decode);
  if (tag === "bigint") return BigInt(text!);
  if (tag === "number") return Number(text);
  if (Object.hasOwn(ARRAYS, tag))
    return new ARRAYS[tag as keyof typeof ARRAYS](new Uint8Array(Buffer.from(text!, "base64")).buffer);
  const Stage = tag === "stage" ? classOf(kind!) : undefined;
  if (Stage === undefined) throw new Error(`It holds a ${kind ?? tag}, which this version of Lineal does not have.`);
  return new Stage(decode(params) as never, decode(learned) as never); // The constructor checks the parameters.
}
