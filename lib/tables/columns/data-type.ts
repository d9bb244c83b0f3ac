/** The type of a column. Types are plain frozen data, so they travel to executors and compare structurally. */
export type DataType =
  | {
      readonly kind: AtomicKind;
      /** @internal A mark on a long: see marks.ts. */
      readonly origin?: "int" | "bigint";
    }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "yearMonthInterval"; readonly from: YearMonthUnit; readonly to: YearMonthUnit }
  | { readonly kind: "dayTimeInterval"; readonly from: DayTimeUnit; readonly to: DayTimeUnit }
  | { readonly kind: "array"; readonly element: DataType }
  | {
      readonly kind: "map";
      readonly key: DataType;
      readonly value: DataType;
      /** @internal A mark: see marks.ts. */
      readonly isRecord?: true;
    }
  | {
      readonly kind: "struct";
      readonly fields: Schema;
      /** @internal A mark: see marks.ts. */
      readonly isTuple?: true;
    };

export type AtomicKind =
  | "null"
  | "boolean"
  | "byte"
  | "short"
  | "int"
  | "long"
  | "float"
  | "double"
  | "string"
  | "binary"
  | "date"
  | "timestamp"
  | "timestamp_ntz"
  | "calendarInterval"
  | "variant";

export type YearMonthUnit = "year" | "month";
export type DayTimeUnit = "day" | "hour" | "minute" | "second";

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
}

export type Schema = readonly Field[];
