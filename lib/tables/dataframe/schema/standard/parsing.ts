// Runs a Standard Schema on a value, on the driver or on an executor.
import { types } from "node:util";
import { UsageError } from "../../../../base/errors/lineal-error.js";
import { fieldOf, isRecord } from "../../../columns/from-javascript.js";
import type { StandardSchema } from "../codec.js";
import type { Shape } from "../shape.js";

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: unknown })[];
}

/** The schema's output, or a sentence for each fault, such as `lines[1].price: Too small`. */
export type Verdict = { readonly value: unknown } | { readonly problems: string[] };

export function validate(schema: StandardSchema, input: unknown): Verdict {
  const result = schema["~standard"].validate(input) as Promise<unknown> | { value: unknown; issues?: Issue[] };
  if ("then" in result) {
    result.then(undefined, () => {}); // Nobody will wait for it, and its rejection must not end the process.
    throw new UsageError(
      "UNSUPPORTED_CODEC",
      "This schema gave a Promise: it is asynchronous, or one of its functions threw. Lineal needs a synchronous schema. " +
        "Use rdd.mapAsync for asynchronous checks.",
    );
  }
  return result.issues ? { problems: result.issues.map(describe) } : { value: result.value };
}

function describe({ message, path = [] }: Issue): string {
  const keys = path.map((step) => (typeof step === "object" ? step.key : step));
  const place = keys.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)).join("");
  return place === "" ? message : `${place.replace(/^\./, "")}: ${message}`;
}

/**
 * Puts a value as a DataFrame holds it into the form that the schema takes. A column has only one kind of missing value,
 * and gives a small long as a number. Whatever is wrong is left for the schema to report.
 */
export function asInput(shape: Shape, value: unknown): unknown {
  const { type, parts, wants } = shape;
  if (value === null) return wants?.optional && !wants.nullable ? undefined : null;
  if (value === undefined) return wants?.nullable && !wants.optional ? null : undefined;
  if (wants?.isBigInt && Number.isSafeInteger(value)) return BigInt(value as number);
  if (type.kind === "array" && Array.isArray(value)) return value.map((element) => asInput(parts[0]!, element));
  if (type.kind === "map" && (types.isMap(value) || isRecord(value))) {
    const given = types.isMap(value) ? [...value] : Object.entries(value);
    const entries = given.map(([key, part]) => [asInput(parts[0]!, key), asInput(parts[1]!, part)] as const);
    return type.isRecord ? Object.fromEntries(entries) : new Map(entries);
  }
  if (type.kind !== "struct") return value;
  const isList = Array.isArray(value) && value.length === parts.length;
  const object = isRecord(value) ? value : undefined;
  if (!isList && !object) return value;
  const values = type.fields.map(({ name }, i) =>
    asInput(parts[i]!, object ? fieldOf(object, name) : (value as unknown[])[i]),
  );
  if (type.isTuple) return values;
  const fields = new Map(Object.entries(object ?? {}));
  for (const [i, { name }] of type.fields.entries()) {
    if (values[i] === undefined) fields.delete(name);
    else fields.set(name, values[i]);
  }
  return Object.fromEntries(fields);
}
