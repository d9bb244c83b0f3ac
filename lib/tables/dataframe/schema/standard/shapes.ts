// Turns a Standard Schema into the shapes of its columns.
import { UsageError } from "../../../../base/errors/lineal-error.js";
import type { DataType, Schema } from "../../../columns/data-type.js";
import { isAnyLong, recordType, tupleType } from "../../../columns/marks.js";
import { checkNesting } from "../../../columns/nesting.js";
import { arrayType, field, mapType, structType } from "../../../columns/types.js";
import type { StandardSchema } from "../codec.js";
import type { Constraint, Shape } from "../shape.js";
import { type JsonSchema, outlineOfJsonSchema } from "./json-schema.js";
import { mustRun, type Outline, partsOf, type Side } from "./outline.js";
import { outlineOfValibot, type ValibotSchema } from "./valibot.js";
import { outlineOfZod, type ZodSchema } from "./zod.js";

type Converter = Record<Side, (options: { target: string }) => JsonSchema>;

// Each cast below follows the test that tells which library made the schema.
export function outlineOf(schema: StandardSchema, side: Side): Outline {
  const { vendor, jsonSchema } = schema["~standard"] as { vendor: string; jsonSchema?: Converter };
  if ("_zod" in schema) return outlineOfZod(schema as ZodSchema, side);
  if (vendor === "valibot" && "kind" in schema) return outlineOfValibot(schema as ValibotSchema, side);
  if (!jsonSchema) {
    const advice = vendor === "zod" ? 'Import Zod from "zod/v4".' : "Use one that implements Standard JSON Schema.";
    throw unsupported(`This ${vendor} schema offers no JSON Schema, so its columns are unknown. ${advice}`);
  }
  let described: JsonSchema;
  try {
    described = jsonSchema[side]({ target: "draft-2020-12" });
  } catch (cause) {
    throw unsupported(`This ${vendor} schema cannot be written as JSON Schema: ${String(cause)}`, { cause });
  }
  return { ...outlineOfJsonSchema(described), schema };
}

const unsupported = (message: string, options?: ErrorOptions): UsageError =>
  new UsageError("UNSUPPORTED_CODEC", message, options);

/** The shape of the schema's output, and that of its input if values must go through the schema to be judged or changed. */
export function shapesOf(schema: StandardSchema): { readonly output: Shape; readonly input?: Shape } {
  const [input, output] = [outlineOf(schema, "input"), outlineOf(schema, "output")];
  const runs = mustRun(input) || mustRun(output);
  const shape = shapeOf(output, "", !runs);
  checkNesting(shape.type);
  return runs ? { output: shape, input: shapeOf(settled(input, output), "", false) } : { output: shape };
}

/** Where a schema takes anything, as `z.coerce` does, a file is read as the type that the schema gives. */
export function settled(input: Outline, output: Outline | undefined): Outline {
  const twin = (i: number): Outline | undefined => (output?.kind === input.kind ? partsOf(output)[i] : undefined);
  switch (input.kind) {
    case "unknown": {
      if (!output) return input;
      const { nullable = false, optional = false, schema } = input;
      return {
        ...output,
        nullable: nullable || output.nullable === true,
        optional,
        takesAnything: true,
        ...(schema && { schema }),
      };
    }
    case "array":
      return { ...input, element: settled(input.element, twin(0)) };
    case "tuple":
      return { ...input, items: input.items.map((item, i) => settled(item, twin(i))) };
    case "record":
    case "map":
      return { ...input, key: settled(input.key, twin(0)), value: settled(input.value, twin(1)) };
    case "object": {
      const twins = new Map(output?.kind === "object" ? output.fields : []);
      return { ...input, fields: input.fields.map(([name, part]) => [name, settled(part, twins.get(name))]) };
    }
    default:
      return input;
  }
}

const NUMBERS: Record<"NaN" | "non-finite", Constraint> = {
  NaN: { name: "a number other than NaN", test: (value) => !Number.isNaN(value) },
  "non-finite": { name: "a finite number", test: (value) => typeof value !== "number" || Number.isFinite(value) },
};

function shapeOf(outline: Outline, path: string, constrained: boolean): Shape {
  const names = outline.kind === "object" ? outline.fields.map(([name]) => name) : undefined;
  const parts = partsOf(outline).map((part, i) =>
    shapeOf(part, names ? `${path}.${names[i]}` : `${path}[]`, constrained),
  );
  const type = typeOf(outline, parts, path);
  const constraints: Constraint[] = [];
  if (constrained && outline.refuses) constraints.push(NUMBERS[outline.refuses]);
  if (constrained && outline.kind === "plain" && outline.oneOf)
    constraints.push({ name: outline.oneOf.map((value) => JSON.stringify(value)).join(" | "), oneOf: outline.oneOf });
  const { nullable = false, optional = false, takesAnything = false } = outline;
  const wants = { nullable, optional, takesAnything, isBigInt: isAnyLong(type) };
  return { type, nullable: nullable || optional, constraints, parts, wants };
}

function typeOf(outline: Outline, parts: readonly Shape[], path: string): DataType {
  const fields = (nameOf: (i: number) => string): Schema =>
    parts.map(({ type, nullable }, i) => field(nameOf(i), type, nullable));
  switch (outline.kind) {
    case "plain":
      return outline.type;
    case "array":
      return arrayType(parts[0]!.type);
    case "tuple":
      return tupleType(fields((i) => `_${i + 1}`));
    case "object":
      return structType(fields((i) => outline.fields[i]![0]));
    case "map":
      return mapType(parts[0]!.type, parts[1]!.type);
    case "record":
      return parts[0]!.type.kind === "string"
        ? recordType(parts[0]!.type, parts[1]!.type)
        : refuse("a record whose keys are not text", path);
    case "unknown":
      return refuse(outline.what, path);
  }
}

function refuse(what: string, path: string): never {
  throw unsupported(
    `No column type holds ${what}${path === "" ? "" : `, given for "${path.replace(/^\./, "")}"`}. ` +
      `Give it a schema of one type. After a transform, add that schema to the pipe, as in .transform(f).pipe(z.number()).`,
  );
}
