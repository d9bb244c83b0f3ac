import { inspect, types } from "node:util";
import * as errors from "../../base/errors/lineal-error.js";
import { decodeFrame, encodeFrames } from "../storage/frames.js";

/** Something that was thrown, on its way to the driver. */
export type PackedError =
  | { readonly kind: "value"; readonly frames: readonly Uint8Array[] }
  | {
      readonly kind: "error";
      /** The name of Lineal's own class, if it is of one. */
      readonly own: string | undefined;
      readonly name: string;
      readonly message: string;
      readonly stack: string | undefined;
      readonly fields: Readonly<Record<string, PackedError>>;
    };

const MAX_DEPTH = 8;
const ownClasses = Object.entries(errors).filter(([name]) => name !== "LinealError");

/** Never throws. An error that cannot travel whole, say because it holds a socket, keeps every part that can. */
export function packError(thrown: unknown, depth = 0): PackedError {
  const isOwn = thrown instanceof errors.LinealError;
  const whole = isOwn ? undefined : tryEncode(thrown);
  if (whole) return whole;
  if (!(types.isNativeError(thrown) || thrown instanceof Error) || depth === MAX_DEPTH) {
    return { kind: "value", frames: encodeFrames([inspect(thrown, { depth: 0 })]) };
  }
  const { name, message, stack, cause } = thrown;
  const fields = Object.entries(cause === undefined ? thrown : { ...thrown, cause });
  return {
    kind: "error",
    own: isOwn ? (ownClasses.find(([, type]) => thrown instanceof type)?.[0] ?? "LinealError") : undefined,
    name: String(name),
    message: String(message),
    stack,
    fields: Object.fromEntries(fields.map(([key, value]) => [key, packError(value, depth + 1)])),
  };
}

function tryEncode(value: unknown): PackedError | undefined {
  try {
    return { kind: "value", frames: encodeFrames([value]) };
  } catch {
    return undefined;
  }
}

export function unpackError(packed: PackedError): unknown {
  if (packed.kind === "value") return packed.frames.flatMap((frame) => decodeFrame(frame))[0];
  const error = new Error(packed.message);
  if (packed.own) Object.setPrototypeOf(error, errors[packed.own as keyof typeof errors].prototype);
  const name = packed.own ?? packed.name;
  const fields = Object.entries(packed.fields).map(([key, value]) => [key, unpackError(value)] as const);
  for (const [key, value] of [["name", name], ["stack", packed.stack], ...fields] as const) {
    const enumerable = !["name", "stack", "cause"].includes(key);
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  }
  return error;
}
