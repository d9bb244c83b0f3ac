import type { FieldDef } from "pg";
import { AnalysisError } from "../../../../base/errors/lineal-error.js";
import type { DataType, Schema } from "../../../columns/data-type.js";
import { typeName } from "../../../columns/type-names.js";
import { arrayType, decimalType, MAX_PRECISION, STRING } from "../../../columns/types.js";
import type { Connection } from "../connection.js";
import { columnNamed, quoteIdentifier } from "../names.js";
import { NUMERIC, READABLE_TYPES, sqlTypeOf } from "../wire-types.js";

export interface SourceColumn {
  readonly name: string;
  readonly type: DataType;
  /** What to select so that the values arrive in the binary form of `type`. */
  readonly select: string;
  /** Whether the server compares the column as Lineal compares what it reads. */
  readonly comparable: boolean;
  /** A numeric that declares no scale may have more decimals than `type`, and is then rounded. */
  readonly isRounded?: boolean;
}

/** `character(n)` ignores trailing spaces when it compares. */
const BLANK_PADDED = 1042;

/** Types that Lineal lacks (uuid, json, enums, time, interval and so on) arrive as the server prints them. */
export async function columnsOf(
  connection: Connection,
  fields: readonly FieldDef[],
  custom: Schema,
): Promise<SourceColumn[]> {
  const names = fields.map(({ name }) => name);
  const twice = names.find((name, i) => names.indexOf(name) !== i);
  if (twice !== undefined) {
    throw new AnalysisError("DUPLICATE_COLUMN", `The query gives two columns named "${twice}". Rename one with AS.`);
  }
  const chosen = new Map(custom.map(({ name, type }) => [columnNamed(name, names, "customSchema"), type]));
  const arrays = await connection.rows<{ oid: number }>(
    "SELECT oid FROM pg_type WHERE oid = ANY($1) AND typcategory = 'A'",
    [fields.map(({ dataTypeID }) => dataTypeID)],
  );
  return fields.map((field, position) => {
    const { name, dataTypeID } = field;
    const native = chosen.has(position) ? undefined : nativeType(field);
    if (native) {
      const isRounded = [NUMERIC.oid, NUMERIC.arrayOid].includes(dataTypeID) && field.dataTypeModifier < 0;
      return { name, type: native, select: quoteIdentifier(name), comparable: dataTypeID !== BLANK_PADDED, isRounded };
    }
    const type = chosen.get(position) ?? (arrays.some(({ oid }) => oid === dataTypeID) ? arrayType(STRING) : STRING);
    return { name, type, select: `${quoteIdentifier(name)}::${castTarget(name, type)}`, comparable: false };
  });
}

function castTarget(name: string, type: DataType): string {
  const sql = sqlTypeOf(type);
  const { kind } = type.kind === "array" ? type.element : type;
  if (sql !== undefined && READABLE_TYPES.some((wire) => wire.type.kind === kind)) return sql;
  throw new AnalysisError(
    "UNSUPPORTED_SCHEMA",
    `PostgreSQL cannot give "${name}" as ${typeName(type)}. Read it, then cast it.`,
  );
}

function nativeType({ dataTypeID, dataTypeModifier }: FieldDef): DataType | undefined {
  const wire = READABLE_TYPES.find(({ oid, arrayOid }) => oid === dataTypeID || arrayOid === dataTypeID);
  const type =
    wire?.type.kind === "decimal" && dataTypeModifier >= 0 ? declaredDecimal(dataTypeModifier - 4) : wire?.type;
  return type && wire?.arrayOid === dataTypeID ? arrayType(type) : type;
}

/** The scale is 11 signed bits: it may be negative, or larger than the precision. */
function declaredDecimal(modifier: number): DataType | undefined {
  const declaredScale = (modifier << 21) >> 21;
  const scale = Math.max(0, declaredScale);
  const precision = Math.max(0, (modifier >>> 16) - declaredScale) + scale;
  return precision <= MAX_PRECISION ? decimalType(precision, scale) : undefined;
}

/** Changes whenever the columns or their types do. */
export const fingerprint = (fields: readonly FieldDef[]): string[] =>
  fields.map(({ name, dataTypeID, dataTypeModifier }) => `${dataTypeID} ${dataTypeModifier} ${name}`);
