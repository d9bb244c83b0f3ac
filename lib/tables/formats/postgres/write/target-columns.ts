import type { Connection } from "../connection.js";
import type { Relation } from "../names.js";

/** A column of the table that is written to. */
export interface TargetColumn {
  readonly name: string;
  /** Its type as SQL. */
  readonly declared: string;
  readonly isArray: boolean;
  /** The type of one value, under any domains and arrays. */
  readonly base: BaseType;
  /** Whether the table computes a value when none is given. */
  readonly hasDefault: boolean;
  /** Whether it always does, from the row's other columns. */
  readonly isGenerated: boolean;
  /** Whether it is `GENERATED ALWAYS AS IDENTITY`, which takes a value only by force and can never be updated. */
  readonly isFixedIdentity: boolean;
}

export interface BaseType {
  readonly oid: number;
  /** As in `pg_type`: "varchar", "timetz". */
  readonly name: string;
  readonly category: string;
  /** As SQL, with and without the length or precision. */
  readonly declared: string;
  readonly bare: string;
}

export const targetColumns = (connection: Connection, table: Relation): Promise<TargetColumn[]> =>
  connection.rows(
    `WITH RECURSIVE layer (attnum, oid, modifier, is_array) AS (
       SELECT attnum, atttypid, atttypmod, false FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped
       UNION ALL
       SELECT attnum, CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END,
              CASE typtype WHEN 'd' THEN typtypmod ELSE modifier END, is_array OR typtype <> 'd'
       FROM layer JOIN pg_type USING (oid) WHERE typtype = 'd' OR typcategory = 'A'
     )
     SELECT attname AS name, format_type(atttypid, atttypmod) AS declared, is_array AS "isArray",
            json_build_object('oid', oid::bigint, 'name', typname, 'category', typcategory,
                              'declared', format_type(oid, modifier), 'bare', format_type(oid, -1)) AS base,
            atthasdef OR attidentity <> '' AS "hasDefault", attgenerated <> '' AS "isGenerated",
            attidentity = 'a' AS "isFixedIdentity"
     FROM layer JOIN pg_type USING (oid) JOIN pg_attribute USING (attnum)
     WHERE attrelid = $1 AND typtype <> 'd' AND typcategory <> 'A' ORDER BY attnum`,
    [table.oid],
  );
