/** Training data as blocks of typed arrays. They are checked once, cached, and then read in each round. */
import { type ActionOptions, DataError, type DataFrame, type RDD, Session, StorageLevel } from "../../../index.js";
import { type Block, fromColumns, fromRows, type TrainingColumns } from "./block-building.js";
import { isNumeric, selected } from "./columns.js";
import { originOf } from "./origins.js";
import { badValue, wrongSize } from "./vector.js";

export { type Block, denseValues, type TrainingColumns } from "./block-building.js";

export interface Training {
  readonly session: Session;
  readonly blocks: RDD<Block>;
  readonly rows: number;
  readonly size: number;
  readonly totalWeight: number;
}

export const emptyInput = (stage: string, why = "has no rows"): DataError =>
  new DataError(
    "EMPTY_INPUT",
    `${stage} has nothing to learn from: the DataFrame ${why}. Check its source and filters.`,
  );

/** The blocks of a DataFrame that is ready, not cached. Only those of one partition are sure to agree in size. */
export function blocksOf(
  stage: string,
  frame: DataFrame,
  { featuresCol, labelCol, weightCol }: TrainingColumns,
): RDD<Block> {
  const columns = { featuresCol, labelCol, weightCol };
  const others = {
    ...(labelCol !== undefined && { label: [labelCol, "numbers"] as const }),
    ...(weightCol !== undefined && { weight: [weightCol, "numbers"] as const }),
  };
  // Vectors that were assembled from plain numbers need never be made.
  const { parts } = originOf(frame, featuresCol);
  if (parts?.every((part) => frame.schema.some(({ name, type }) => name === part && isNumeric(type)))) {
    const features = Object.fromEntries(parts.map((part, j) => [`x${j}`, [part, "numbers"] as const]));
    return selected(stage, frame, { ...features, ...others })
      .toNumberBatches()
      .map((batch) => fromColumns(batch, stage, parts, columns));
  }
  const { rdd } = selected(stage, frame, { features: [featuresCol, "vectors"], ...others });
  return rdd.mapPartitions((rows) => fromRows(rows, stage, columns));
}

/** Caches the blocks while `train` runs. By then there is a row with weight, and the vectors are finite and equally long. */
export async function withBlocks<T>(
  stage: string,
  frame: DataFrame,
  columns: TrainingColumns,
  options: ActionOptions,
  train: (training: Training) => Promise<T>,
): Promise<T> {
  const blocks = blocksOf(stage, frame, columns).persist(StorageLevel.MEMORY_AND_DISK);
  try {
    const shapes = await blocks
      .map(({ rows, size, weights }) => ({ rows, size, weight: weights.reduce((a, b) => a + b, 0) }))
      .collect(options);
    if (shapes.length === 0) throw emptyInput(stage);
    const [place, { size }] = [{ stage, column: columns.featuresCol }, shapes[0]!];
    let [rows, totalWeight] = [0, 0];
    for (const shape of shapes) {
      if (shape.size !== size) throw wrongSize(place, shape.size, size);
      rows += shape.rows;
      totalWeight += shape.weight;
    }
    if (size === 0) throw badValue("EMPTY_INPUT", place, "empty vectors", "It needs at least one feature.");
    if (totalWeight === 0) throw emptyInput(stage, "has only rows of weight 0");
    return await train({ session: Session.of(frame), blocks, rows, size, totalWeight });
  } finally {
    blocks.unpersist();
  }
}
