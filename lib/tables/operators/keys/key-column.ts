import type { DataType } from "../../columns/data-type.js";

/** A column that rows are grouped or matched by. */
export interface KeyColumn {
  readonly column: number;
  readonly type: DataType;
}
