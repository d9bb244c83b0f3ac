// Any other library is read through the JSON Schema that its schemas offer.
import { BOOLEAN, DOUBLE, LONG, STRING } from "../../../columns/types.js";
import { bounded, either, every, literal, type Outline, plain, running, unknown } from "./outline.js";

export interface JsonSchema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  readonly allOf?: readonly JsonSchema[];
  readonly items?: JsonSchema | boolean;
  readonly prefixItems?: readonly JsonSchema[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: JsonSchema | boolean;
}

const PLAIN_TYPES = new Map([
  ["string", STRING],
  ["number", DOUBLE],
  ["integer", LONG],
  ["boolean", BOOLEAN],
]);

/** A JSON Schema leaves out refinements and transforms, so the schema that it came from must always be run. */
export const outlineOfJsonSchema = (root: JsonSchema): Outline => running(read(root, root));

const read = bounded((given: JsonSchema | boolean | undefined, root: JsonSchema): Outline => {
  const of = (part: JsonSchema | boolean | undefined): Outline => read(part, root);
  const schema = typeof given === "object" ? given : {};
  const { type, properties, prefixItems } = schema;
  const choices = schema.anyOf ?? schema.oneOf;
  if (schema.$ref !== undefined) return of(referred(schema.$ref, root));
  if ("const" in schema || schema.enum) return either((schema.enum ?? [schema.const]).map(literal));
  if (choices) return either(choices.map(of));
  if (schema.allOf) return every(schema.allOf.map(of));
  if (typeof type === "object") return either(type.map((one) => of({ ...schema, type: one })));
  if (type === "null") return literal(null);
  if (type === "array")
    return prefixItems ? { kind: "tuple", items: prefixItems.map(of) } : { kind: "array", element: of(schema.items) };
  if (type === "object") {
    if (!properties) return { kind: "record", key: plain(STRING), value: of(schema.additionalProperties) };
    const fields = Object.entries(properties).map(
      ([name, part]) => [name, { ...of(part), optional: !schema.required?.includes(name) }] as const,
    );
    return { kind: "object", fields };
  }
  return type && PLAIN_TYPES.has(type)
    ? plain(PLAIN_TYPES.get(type)!)
    : unknown("a value that JSON Schema gives no type");
});

/** Follows a pointer such as `#/$defs/Address`, within the one document. */
function referred(pointer: string, root: JsonSchema): JsonSchema | undefined {
  const [document, ...steps] = pointer.split("/");
  let found: unknown = document === "#" ? root : undefined;
  for (const step of steps) found = Object(found)[step.replaceAll("~1", "/").replaceAll("~0", "~")];
  return found as JsonSchema | undefined;
}
