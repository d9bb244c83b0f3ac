// What Lineal needs to know of one side of a Standard Schema, whichever library made it.
import type { DataType } from "../../../columns/data-type.js";
import { MAX_TYPE_DEPTH, typeTooDeep } from "../../../columns/nesting.js";
import { ANY_LONG } from "../../../columns/marks.js";
import { BINARY, BOOLEAN, DOUBLE, isNumeric, LONG, NULL, STRING, TIMESTAMP } from "../../../columns/types.js";
import type { StandardSchema } from "../codec.js";

/** What a schema takes, or what it gives. They differ where it has a default or a transform. */
export type Side = "input" | "output";

type Form =
  | { readonly kind: "plain"; readonly type: DataType; readonly oneOf?: readonly unknown[] }
  | { readonly kind: "array"; readonly element: Outline }
  | { readonly kind: "tuple"; readonly items: readonly Outline[] }
  | { readonly kind: "object"; readonly fields: readonly (readonly [string, Outline])[] }
  | { readonly kind: "record" | "map"; readonly key: Outline; readonly value: Outline }
  /** `what` completes "No column type holds …". */
  | { readonly kind: "unknown"; readonly what: string };

export type Outline = Form & {
  readonly nullable?: boolean;
  readonly optional?: boolean;
  /** Whether the schema tests or changes more than this outline says, so that it must be run. */
  readonly mustRun?: boolean;
  /** Set on an input that may be anything, whose outline is borrowed from the output. */
  readonly takesAnything?: boolean;
  /** The numbers that it refuses. */
  readonly refuses?: "NaN" | "non-finite";
  /** The numbers that its tests mention, such as a least value or a greatest length. */
  readonly limits?: readonly number[];
  /** The schema of just this part, where its library has one. */
  readonly schema?: StandardSchema;
};

export const plain = (type: DataType): Outline => ({ kind: "plain", type });
export const unknown = (what: string): Outline => ({ kind: "unknown", what, mustRun: true });
export const running = (outline: Outline, mustRun = true): Outline => (mustRun ? { ...outline, mustRun } : outline);

export const TRANSFORMED = unknown("the result of a transform, since only the compiler knows its type");

export function partsOf(outline: Outline): readonly Outline[] {
  switch (outline.kind) {
    case "array":
      return [outline.element];
    case "tuple":
      return outline.items;
    case "object":
      return outline.fields.map(([, part]) => part);
    case "record":
    case "map":
      return [outline.key, outline.value];
    default:
      return [];
  }
}

export const mustRun = (outline: Outline): boolean => outline.mustRun === true || partsOf(outline).some(mustRun);

export function literal(value: unknown): Outline {
  if (value === null) return { ...plain(NULL), nullable: true };
  if (value === undefined) return { ...plain(NULL), optional: true };
  if (typeof value === "bigint") return { kind: "plain", type: ANY_LONG, oneOf: [value], mustRun: true };
  const number = Number.isSafeInteger(value) ? LONG : DOUBLE;
  const type = typeof value === "string" ? STRING : typeof value === "boolean" ? BOOLEAN : number;
  return { kind: "plain", type, oneOf: [value] };
}

export function instanceOf(given: unknown): Outline {
  if (given === Date) return plain(TIMESTAMP);
  return given === Uint8Array ? plain(BINARY) : unknown("a class or a custom test");
}

/** The values of any of these. Objects merge, and a field that one of them lacks is optional. */
export function either(members: readonly Outline[]): Outline {
  const absence = {
    nullable: members.some((member) => member.nullable),
    optional: members.some((member) => member.optional),
  };
  const present = members.filter((member) => member.kind !== "plain" || member.type.kind !== "null");
  return { ...(present.length === 0 ? plain(NULL) : present.reduce(merge)), ...absence };
}

function merge(a: Outline, b: Outline): Outline {
  if (a.kind === "plain" && b.kind === "plain") {
    const alike = a.type.kind === b.type.kind;
    const areNumbers = [a, b].every(({ type }) => isNumeric(type) && type !== ANY_LONG);
    if (alike || areNumbers) {
      const type = !alike ? DOUBLE : b.type === ANY_LONG ? ANY_LONG : a.type;
      const oneOf = a.oneOf && b.oneOf && [...a.oneOf, ...b.oneOf];
      return running({ kind: "plain", type, ...(oneOf && { oneOf }) }, !oneOf || mustRun(a) || mustRun(b));
    }
  }
  if (a.kind === "array" && b.kind === "array")
    return running({ kind: "array", element: either([a.element, b.element]) });
  if (a.kind !== "object" || b.kind !== "object") return unknown("a union of different types");
  const [left, right, absent] = [new Map(a.fields), new Map(b.fields), literal(undefined)];
  const fields = [...new Set([...left.keys(), ...right.keys()])].map(
    (name) => [name, either([left.get(name) ?? absent, right.get(name) ?? absent])] as const,
  );
  return running({ kind: "object", fields });
}

/** The values of all of these. The schema itself tests what the first does not say. */
export function every(members: readonly Outline[]): Outline {
  const fields = members.flatMap((member) => (member.kind === "object" ? member.fields : []));
  const areObjects = members.every((member) => member.kind === "object");
  const known = members.find((member) => member.kind !== "unknown") ?? members[0]!;
  return running(areObjects ? { kind: "object", fields: [...new Map(fields)] } : known);
}

/** Makes a reader that stops at a schema which contains itself. */
export function bounded<Args extends unknown[]>(read: (...args: Args) => Outline): (...args: Args) => Outline {
  let depth = 0;
  return (...args) => {
    try {
      if (++depth > 2 * MAX_TYPE_DEPTH) throw typeTooDeep();
      return read(...args);
    } finally {
      depth--;
    }
  };
}
