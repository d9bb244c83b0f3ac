// JSON Schema has no dates, bigints or Maps, and Zod Mini offers no JSON Schema. So Zod 4 is read by the `_zod`
// property that it documents for library authors. Zod itself is never loaded.
import { ANY_LONG } from "../../../columns/marks.js";
import { BOOLEAN, DOUBLE, INT, LONG, STRING, TIMESTAMP } from "../../../columns/types.js";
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

export interface ZodSchema extends StandardSchema {
  readonly _zod: { readonly def: Definition; readonly values: ReadonlySet<unknown>; readonly bag: { Class?: unknown } };
}

type Part = "innerType" | "element" | "keyType" | "valueType" | "left" | "right" | "in" | "out";

/** Each `type` has some of these properties. */
interface Definition extends Readonly<Record<Part, ZodSchema>> {
  readonly type: string;
  readonly format?: string;
  readonly coerce?: boolean;
  readonly partial?: boolean;
  readonly checks?: readonly ZodSchema[];
  readonly shape: Readonly<Record<string, ZodSchema>>;
  readonly catchall?: ZodSchema;
  readonly items: readonly ZodSchema[];
  readonly rest?: ZodSchema | null;
  readonly options: readonly ZodSchema[];
  getter(): ZodSchema;
}

const WHOLE_FORMATS = new Map([
  ["int32", INT],
  ["safeint", LONG],
  ["uint32", LONG],
]);

export const outlineOfZod = bounded((schema: ZodSchema, side: Side): Outline => {
  const { def } = schema._zod;
  const tests = [def.format, ...(def.checks ?? []).map((check) => check._zod.def.format ?? "other")];
  const isTested = tests.some((test) => test !== undefined && test !== "int32" && test !== "safeint");
  const outline = def.coerce && side === "input" ? unknown("what z.coerce takes") : read(schema, side);
  const whole = def.type === "number" ? tests.map((test) => WHOLE_FORMATS.get(test ?? "")).find(Boolean) : undefined;
  const limits = (def.checks ?? []).flatMap((check) => Object.values(check._zod.def).filter(Number.isFinite));
  return { ...running(whole && outline.kind === "plain" ? plain(whole) : outline, isTested), limits, schema };
});

function read({ _zod: { def, values, bag } }: ZodSchema, side: Side): Outline {
  const of = (part: ZodSchema): Outline => outlineOfZod(part, side);
  switch (def.type) {
    case "string":
      return plain(STRING);
    case "template_literal":
      return running(plain(STRING));
    case "number":
      return { ...plain(DOUBLE), refuses: "non-finite" };
    case "nan":
      return running(plain(DOUBLE));
    case "bigint":
      return plain(ANY_LONG);
    case "boolean":
      return plain(BOOLEAN);
    case "date":
      return plain(TIMESTAMP);
    case "custom":
      return instanceOf(bag.Class);
    case "null":
      return literal(null);
    case "undefined":
    case "void":
      return literal(undefined);
    case "literal":
    case "enum":
      return either([...values].map(literal));
    case "nullable":
      return { ...of(def.innerType), nullable: true };
    case "optional":
      return { ...of(def.innerType), optional: true };
    case "nonoptional":
      return { ...of(def.innerType), optional: false };
    case "default":
    case "prefault":
      return running({ ...of(def.innerType), optional: side === "input" });
    case "catch":
      return running({ ...of(def.innerType), ...(side === "input" && { optional: true, nullable: true }) });
    case "readonly":
      return of(def.innerType);
    case "lazy":
      return of(def.getter());
    case "pipe":
      return running(of(side === "input" ? def.in : def.out));
    case "transform":
      return TRANSFORMED;
    case "array":
      return { kind: "array", element: of(def.element) };
    case "tuple":
      return def.rest ? unknown("a tuple of any length") : { kind: "tuple", items: def.items.map(of) };
    case "object": {
      const fields = Object.entries(def.shape).map(([name, part]) => [name, of(part)] as const);
      return running({ kind: "object", fields }, def.catchall !== undefined);
    }
    case "record":
    case "map": {
      const [key, value] = [of(def.keyType), of(def.valueType)];
      // Only the schema knows whether each key that it lists must be there.
      return running({ kind: def.type, key, value }, key.kind === "plain" && key.oneOf !== undefined);
    }
    case "union":
      return either(def.options.map(of));
    case "intersection":
      return every([of(def.left), of(def.right)]);
    default:
      return unknown(`z.${def.type}()`);
  }
}
