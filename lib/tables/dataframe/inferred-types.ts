// The types that the compiler writes into the declarations of a library that exports a column or a step. They are
// exported so that it can name them, and nobody has to write them. spec/project/declarations.slow.ts finds any that are missing.

// In the type of any column, window, grouping or aliased DataFrame.
export type { Aliased } from "./types/aliases.js";
export type { GroupedBy } from "./types/grouping.js";
export type {
  Alike,
  Constant,
  Derived,
  Need,
  NeedPresent,
  NullIf,
  NullIfEmpty,
  NullIfOuter,
  NullIfPart,
  Reads,
  StructOf,
  TypeOf,
} from "./types/markers.js";
export type { Ensures } from "./types/presence.js";
export type { SqlFunction } from "./types/signature.js";

// In a step that is generic in its rows, as those of `lineal/fp` are.
export type { Frequencies } from "./dataframe-statistics.js";
export type { Alias, Tag } from "./types/aliases.js";
export type { ConditionProblems, Fitting, NotAColumn, Problems, SortProblems } from "./types/checks.js";
export type { AggregateProblems, Briefly, Summarized } from "./types/grouping.js";
export type { Joined, JoinedAliases, JoinProblems } from "./types/joins.js";
export type { Ensured, Filled, Filtered, Placed, WithoutNulls } from "./types/presence.js";
export type { Dropped, Renamed, Selected, Titled, Unpivoted, WithColumn, WithColumns } from "./types/reshape.js";
export type { Appended, Converted, NameProblems, ShapeProblems, United } from "./types/set-operations.js";

// In a function that is generic in a column or in its name.
export type { Derive } from "./types/deferred.js";
export type {
  AsColumn,
  AsValue,
  BoundColumn,
  ColumnOrName,
  Consumed,
  Demands,
  NamedColumn,
  NameOf,
  NeedsIn,
  NeedsOf,
  OwnColumn,
  PresentOf,
  RulesOf,
  ValueOf,
  WholeOf,
} from "./types/operands.js";
export type {
  Calculated,
  Cast,
  Compared,
  Operated,
  Over,
  Retitled,
  Windowed,
  WithNullElements,
} from "./types/operators.js";
export type { Called } from "./functions/udf.js";
export type { Chosen, Otherwise } from "./functions/when.js";
export type { Conjoined, NotNull } from "./types/presence.js";
export type { Applied } from "./types/signature.js";

// In the parameters and results of the functions themselves.
export type { Codec, StandardSchema } from "./schema/codec.js";
export type { TypeSpec, ValueFor } from "./schema/specification.js";
export type { Pivoting } from "./types/grouping.js";
export type { Many, Operand, SortKey } from "./types/operands.js";
export type { AtomicKind, DayTimeUnit, YearMonthUnit } from "../columns/data-type.js";
