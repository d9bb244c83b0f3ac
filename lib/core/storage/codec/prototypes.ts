import { deserialize, serialize } from "node:v8";
import { warn } from "../../../base/errors/warnings.js";
import { describeClass, resolveClass } from "../../closure/classes.js";
import { mapKeyedByInstances } from "../../closure/records/stores.js";
import type { Wire } from "../../closure/shipped.js";
import type { ByteSink, ByteSource } from "./bytes.js";

/** Classes that every executor has. Positions in this list are stored in frames. */
const BUILT_INS = [
  Object,
  Array,
  Map,
  Set,
  Date,
  RegExp,
  Error,
  TypeError,
  RangeError,
  SyntaxError,
  ReferenceError,
  EvalError,
  URIError,
  AggregateError,
];
const NO_PROTOTYPE = 0;
const USER_CLASS = 1;
const FIRST_BUILT_IN = 2;

/** A built-in's code, or a class of the user's as the closure layer packs it. */
type Description = number | Attachment;

interface Attachment {
  readonly wire: Wire;
  readonly bytes: Uint8Array;
}

const descriptions = new WeakMap<object, Description>();
const resolved = new Map<string, object>();

/** Names a prototype so that any thread or machine finds its own copy. Throws if the class cannot travel. */
export function describePrototype(prototype: object | null): Description {
  if (prototype === null) return NO_PROTOTYPE;
  let description = descriptions.get(prototype);
  if (description === undefined) descriptions.set(prototype, (description = describe(prototype)));
  return description;
}

function describe(prototype: object): Description {
  // Matched by source text, which also recognises the built-ins of another realm, such as Jest's.
  const type: unknown = Object.hasOwn(prototype, "constructor") && prototype.constructor;
  const source = typeof type === "function" && Function.prototype.toString.call(type);
  const index = BUILT_INS.findIndex((builtIn) => builtIn.toString() === source);
  if (index >= 0) return FIRST_BUILT_IN + index;
  const attachment = attachmentOf(describeClass(prototype));
  const map = mapKeyedByInstances(prototype);
  if (map !== undefined) {
    const message =
      `${prototype.constructor.name} keeps something about each instance in the Map "${map}", which does not travel ` +
      "with a record. Make it a WeakMap, which does, or say how the class travels with registerClass.";
    warn({ code: "RECORD_STATE_LOST", message });
  }
  return attachment;
}

export const attachmentOf = (wire: Wire): Attachment => ({ wire, bytes: serialize(wire) });

let noted: Set<Wire> | undefined;

/** Runs `encode`, and also gives the classes of the records that it wrote. */
export function notingClasses<R>(encode: () => R): [result: R, classes: Wire[]] {
  const classes = (noted = new Set<Wire>());
  try {
    return [encode(), [...classes]];
  } finally {
    noted = undefined;
  }
}

/** Writes the name of some code, and has the code itself added once to the end of the frame. */
export function writeAttached(sink: ByteSink, { wire, bytes }: Attachment): void {
  sink.text(wire.id);
  sink.attachments.set(wire.id, bytes);
  noted?.add(wire);
}

/** Typed arrays inside a deserialized value point into the bytes given, hence the copy. */
export const attachedWire = (source: ByteSource, id: string): Wire =>
  deserialize(source.attachment(id).slice()) as Wire;

export function writePrototype(sink: ByteSink, description: Description): void {
  if (typeof description === "number") return sink.count(description);
  sink.count(USER_CLASS);
  writeAttached(sink, description);
}

export function readPrototype(source: ByteSource): object | null {
  const code = source.count();
  if (code === NO_PROTOTYPE) return null;
  if (code !== USER_CLASS) return BUILT_INS[code - FIRST_BUILT_IN]!.prototype;
  const id = source.text();
  let prototype = resolved.get(id);
  if (prototype === undefined) resolved.set(id, (prototype = resolveClass(attachedWire(source, id))));
  return prototype;
}
