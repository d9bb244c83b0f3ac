// A Valibot schema offers no JSON Schema by itself, but it is plain data that says what it is. Valibot is never loaded.
import { ANY_LONG } from "../../../columns/marks.js";
import { BOOLEAN, DOUBLE, LONG, STRING, TIMESTAMP } from "../../../columns/types.js";
import type { StandardSchema } from "../codec.js";
import {
  bounded,
  either,
  every,
  instanceOf,
  literal,
  type Outline,
  plain,
  running,
  type Side,
  TRANSFORMED,
  unknown,
} from "./outline.js";

/** A schema, or an action in a pipe. Each `type` has some of these properties. */
export interface ValibotSchema
  extends StandardSchema, Readonly<Record<"wrapped" | "item" | "key" | "value", ValibotSchema>> {
  readonly kind: "schema" | "validation" | "transformation" | "metadata";
  readonly type: string;
  readonly pipe?: readonly ValibotSchema[];
  readonly requirement?: unknown;
  readonly default?: unknown;
  readonly fallback?: unknown;
  readonly literal: unknown;
  readonly class: unknown;
  readonly entries: Readonly<Record<string, ValibotSchema>>;
  readonly items: readonly ValibotSchema[];
  readonly options: readonly ValibotSchema[];
  getter(input: unknown): ValibotSchema;
}

const KEEPING_TYPE =
  /^(?:brand|flavor|readonly|guard|trim.*|normalize|to_(?:lower_case|upper_case|m.._value)|(?:filter|sort)_items)$/;

const CONVERSIONS = new Map([
  ["to_bigint", ANY_LONG],
  ["to_boolean", BOOLEAN],
  ["parse_boolean", BOOLEAN],
  ["to_date", TIMESTAMP],
  ["to_number", DOUBLE],
  ["to_string", STRING],
]);

export const outlineOfValibot = bounded((schema: ValibotSchema, side: Side): Outline => {
  const outline = schema.pipe ? piped(schema.pipe, side) : read(schema, side);
  const limits = (schema.pipe ?? []).flatMap(({ requirement }) =>
    typeof requirement === "number" ? [requirement] : [],
  );
  const absence = side === "input" && { nullable: true, optional: true };
  return { ...(schema.fallback === undefined ? outline : running({ ...outline, ...absence })), limits, schema };
});

function piped([first, ...steps]: readonly ValibotSchema[], side: Side): Outline {
  let outline = outlineOfValibot(first!, side);
  for (const step of steps) {
    if (step.kind === "metadata") continue;
    if (step.kind === "validation" || KEEPING_TYPE.test(step.type)) {
      const isWhole = /^(?:safe_)?integer$/.test(step.type) && outline.kind === "plain" && outline.type === DOUBLE;
      outline = isWhole ? running(plain(LONG), outline.mustRun === true) : running(outline);
    } else if (side === "input") return running(outline);
    else if (step.kind === "schema") outline = running(outlineOfValibot(step, side));
    else outline = CONVERSIONS.has(step.type) ? running(plain(CONVERSIONS.get(step.type)!)) : TRANSFORMED;
  }
  return outline;
}

function read(schema: ValibotSchema, side: Side): Outline {
  const of = (part: ValibotSchema): Outline => outlineOfValibot(part, side);
  const admitting = (absence: Pick<Outline, "nullable" | "optional">): Outline => {
    if (schema.default === undefined) return { ...of(schema.wrapped), ...absence };
    // A default of null or undefined stays what it is, and a function may give either.
    const mayBeAbsent = side === "input" || schema.default === null || typeof schema.default === "function";
    return running({ ...of(schema.wrapped), ...(mayBeAbsent && absence) });
  };
  switch (schema.type) {
    case "string":
      return plain(STRING);
    case "number":
      return { ...plain(DOUBLE), refuses: "NaN" };
    case "nan":
      return running(plain(DOUBLE));
    case "bigint":
      return plain(ANY_LONG);
    case "boolean":
      return plain(BOOLEAN);
    case "date":
      return plain(TIMESTAMP);
    case "instance":
      return instanceOf(schema.class);
    case "null":
      return literal(null);
    case "undefined":
    case "void":
      return literal(undefined);
    case "literal":
      return literal(schema.literal);
    case "picklist":
    case "enum":
      return either(schema.options.map(literal));
    case "nullable":
      return admitting({ nullable: true });
    case "optional":
    case "exact_optional":
    case "undefinedable":
      return admitting({ optional: true });
    case "nullish":
      return admitting({ nullable: true, optional: true });
    case "non_nullable":
      return { ...of(schema.wrapped), nullable: false };
    case "non_optional":
      return { ...of(schema.wrapped), optional: false };
    case "non_nullish":
      return { ...of(schema.wrapped), nullable: false, optional: false };
    case "lazy":
      return running(of(schema.getter(undefined)));
    case "array":
      return { kind: "array", element: of(schema.item) };
    case "tuple":
    case "strict_tuple":
      return { kind: "tuple", items: schema.items.map(of) };
    case "object":
    case "strict_object":
    case "loose_object":
    case "object_with_rest": {
      const fields = Object.entries(schema.entries).map(([name, part]) => [name, of(part)] as const);
      return running({ kind: "object", fields }, schema.type !== "object");
    }
    case "record":
    case "map":
      return { kind: schema.type, key: of(schema.key), value: of(schema.value) };
    case "union":
    case "variant":
      return either(schema.options.map(of));
    case "intersect":
      return every(schema.options.map(of));
    default:
      return unknown(`Valibot's ${schema.type}`);
  }
}
