import type { ColumnBatch } from "../../columns/batch.js";
import { variesInSize } from "../../columns/types.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { compileColumn } from "../../functions/codegen/compile.js";
import { pieceBytes, sideBySide } from "../batches/pieces.js";
import { type Stream, viewOf } from "../batches/views.js";

/** Computes columns from a batch. Where the values are large, they are made and given a few rows at a time. */
export function projector(
  expressions: readonly Expression[],
  input: readonly Attribute[],
  environment: Environment,
): (batch: ColumnBatch) => Iterable<ColumnBatch> {
  const columns = expressions.map((expression) => compileColumn(expression, input, environment));
  const growing = expressions.filter(({ kind, type }) => kind !== "attribute" && variesInSize(type));
  const share = pieceBytes(environment.memory) / growing.length;
  return (batch) =>
    sideBySide(
      batch.length,
      columns.map((column) => (from) => column(viewOf(batch, from, batch.length), share)),
    );
}

export async function* project(stream: Stream, ...given: Parameters<typeof projector>): AsyncGenerator<ColumnBatch> {
  const compute = projector(...given);
  for await (const batch of stream) yield* compute(batch);
}
