// What the package exports of DataFrames. The few values here are thin: their workings load on first use.
export type { ExplainMode } from "./actions/explain.js";
export type { ShowOptions } from "./actions/show.js";
export { Column, type SortOrder } from "./column.js";
export { DataFrame } from "./dataframe.js";
export type { GroupState, StateFunction, StateOptions } from "./group-state.js";
export type { GroupedData } from "./grouped-data.js";
export type { MissingValues } from "./missing-values.js";
export { Observation } from "./observation.js";
export type { DataFrameReader } from "./reader.js";
export { codecs, type Codecs } from "./schema/codec-catalog.js";
export type { SourceOptions } from "./source-options.js";
export type { ArrowColumn, ArrowTable } from "./types/arrow-table.js";
export type * from "./inferred-types.js";
export type { JoinType } from "./types/joins.js";
export type { Decimal, Row, RowOf } from "./types/row.js";
export { Window, type WindowSpec } from "./window.js";
export type { DataFrameWriter, SaveMode } from "./writer.js";
export type { DataType, Field, Schema } from "../columns/data-type.js";
export type { DataStreamWriter } from "./stream-writer.js";
export type {
  Offset,
  OutputMode,
  SourceProgress,
  StateProgress,
  StreamingQueries,
  StreamingQuery,
  StreamingQueryProgress,
  Trigger,
} from "./streaming-query.js";
