import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import type { Value } from "../../columns/value.js";
import { VectorBuilder } from "../../columns/vector-builder.js";
import { valueAt } from "../../columns/vector.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute } from "../../expressions/expression.js";
import type { Generate } from "../../planner/logical/plan.js";
import { pick, positionsIn, type Stream, withColumns } from "../batches/views.js";
import { project } from "./project.js";

/** `explode` and its kin. It holds only a few long collections at a time, and its batches stay of the usual size. */
export async function* generate(
  stream: Stream,
  { collection, withPosition, outer, generated }: Omit<Generate, "child">,
  input: readonly Attribute[],
  output: readonly Attribute[],
  environment: Environment,
): AsyncGenerator<ColumnBatch> {
  const carried = input.filter(({ id }) => output.some((column) => column.id === id));
  const toOutput = positionsIn([...carried, ...generated], output);
  const builders = generated.map(({ type }) => new VectorBuilder(type));
  const [first, second] = builders.slice(Number(withPosition));
  const rows: number[] = [];
  const flush = (batch: ColumnBatch): ColumnBatch => {
    const repeated = gatherBatch({ ...batch, columns: batch.columns.slice(0, -1) }, Int32Array.from(rows.splice(0)));
    return pick(
      withColumns(
        repeated,
        builders.map((builder) => builder.finish()),
      ),
      toOutput,
    );
  };

  for await (const batch of project(stream, [...carried, collection], input, environment)) {
    const collections = batch.columns.at(-1)!;
    for (let row = 0; row < batch.length; row++) {
      const elements = (valueAt(collections, collection.type, row) ?? []) as readonly Value[]; // An array or a map.
      if (elements.length === 0 && outer) {
        for (const builder of builders) builder.appendNull();
        rows.push(row);
      }
      for (let position = 0; position < elements.length; position++) {
        const element = elements[position]!;
        if (withPosition) builders[0]!.append(position);
        first!.append(second ? (element as Value[])[0]! : element);
        second?.append((element as Value[])[1]!);
        if (rows.push(row) >= BATCH_ROWS) yield flush(batch);
      }
    }
    yield flush(batch);
  }
}
