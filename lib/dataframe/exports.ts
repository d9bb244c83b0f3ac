// What the package exports of DataFrames. The few values here are thin: their workings load on first use.
export type { ExplainMode } from "./api/actions/explain.js";
export type { ShowOptions } from "./api/actions/show.js";
export { Column, type SortOrder } from "./api/column.js";
export { DataFrame } from "./api/dataframe.js";
export type { GroupedData } from "./api/grouped-data.js";
export type { MissingValues } from "./api/missing-values.js";
export type { DataFrameReader } from "./api/reader.js";
export { codecs } from "./api/schema/codec-catalog.js";
export type { SourceOptions } from "./api/source-options.js";
export type { JoinType } from "./api/types/joins.js";
export type { Decimal, Row, RowOf } from "./api/types/row.js";
export { Window, type WindowSpec } from "./api/window.js";
export type { DataFrameWriter, SaveMode } from "./api/writer.js";
export type { DataType, Field, Schema } from "../columns/data-type.js";
