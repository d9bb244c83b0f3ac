import type { DataType } from "../../columns/data-type.js";
import { parseType } from "../../columns/ddl.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { NULL, STRING, VARIANT } from "../../columns/types.js";
import type { Variant } from "../../columns/variant.js";
import { mergedType, variantType, variantTypeName } from "../scalar/variants/schema.js";
import { BoxedAccumulator } from "./accumulators/boxed.js";
import type { AggregateDefinition } from "./definition.js";

const TYPICAL_BYTES = 2000;

export const variantSchema: AggregateDefinition = {
  kind: "aggregate",
  name: "schema_of_variant_agg",
  doc: "The type that holds the contents of all the variants.",
  arity: [1, 1],
  empty: "VOID",
  resolve: (args) => ({
    args: [args.at(0).type.kind === "variant" ? args.at(0) : args.mismatch(0, "a variant")],
    type: STRING,
  }),
  accumulator: () =>
    new BoxedAccumulator<{ type: DataType }>({
      inputTypes: [VARIANT],
      stateType: STRING,
      empty: () => ({ type: NULL }),
      add: (seen, [value]) => void (seen.type = mergedType(seen.type, variantType(value as Variant))), // As `resolve` demands.
      merge: (seen, saved: string) => void (seen.type = mergedType(seen.type, parseType(saved))),
      save: ({ type }) => sqlTypeName(type),
      value: ({ type }) => variantTypeName(type),
      bytes: () => TYPICAL_BYTES,
    }),
};
