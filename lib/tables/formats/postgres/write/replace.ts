/** An overwrite whose columns differ from the table's drops the table and makes a new one. */
import { AnalysisError, DataError } from "../../../../base/errors/lineal-error.js";
import type { Connection } from "../connection.js";
import { qualified, type Relation, WITH_TREE } from "../names.js";

/** Some tables must not be dropped even with a warning: the new one would show hidden rows, or miss its parent's. */
export async function checkReplaceable(connection: Connection, table: Relation, reason: string): Promise<void> {
  const { isPartition, isSecured } = await connection.row<Record<"isPartition" | "isSecured", boolean>>(
    `${WITH_TREE} SELECT bool_or(relispartition AND oid = $1) AS "isPartition", bool_or(relrowsecurity) AS "isSecured"
     FROM pg_class JOIN tree USING (oid)`,
    [table.oid],
  );
  if (!isPartition && !isSecured) return;
  throw new DataError(
    "SCHEMA_MISMATCH",
    `The rows do not fit the table ${qualified(table)}: ${reason} It cannot be created anew, because it ` +
      `${isSecured ? "has row-level security" : "is a partition of another table"}. ` +
      "Select or cast the columns to match, or alter the table first.",
  );
}

/** Gives a warning if more than rows are lost. Without CASCADE: if a view or a foreign key needs the table, it fails. */
export async function dropForReplacement(
  connection: Connection,
  table: Relation,
  reason: string,
): Promise<string | undefined> {
  const losses = await connection.rows<{ kind: string; names: string | null }>(LOSSES, [table.oid]);
  await connection.run(`DROP TABLE ${qualified(table)}`).catch((error: unknown) => {
    if (!(error instanceof AnalysisError)) throw error;
    throw new AnalysisError(error.code, `${error.message} The table had to be replaced because ${reason}`, {
      cause: error.cause,
    });
  });
  if (losses.length === 0) return undefined;
  const lost = losses.map(({ kind, names }) => (names === null ? kind : `${kind} (${names})`)).join(", ");
  return `The table ${qualified(table)} was created anew, without its ${lost}, because ${reason}`;
}

/** Each kind of thing that a table has and a new one lacks, with the names. */
const LOSSES = `
  WITH t AS (SELECT * FROM pg_class WHERE oid = $1),
  col AS (SELECT * FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped),
  lost (rank, kind, name) AS (
    SELECT 1, 'indexes', indexrelid::regclass::text FROM pg_index WHERE indrelid = $1
    UNION SELECT 2, CASE contype WHEN 'p' THEN 'primary key' WHEN 'f' THEN 'foreign keys' WHEN 'c' THEN 'check constraints'
      WHEN 'u' THEN 'unique constraints' ELSE 'other constraints' END, conname::text
      FROM pg_constraint WHERE conrelid = $1 AND contype <> 'n'
    UNION SELECT 3, 'NOT NULL constraints', attname::text FROM col WHERE attnotnull
    UNION SELECT 4, CASE attgenerated WHEN '' THEN 'defaults' ELSE 'generated columns' END, attname::text FROM col WHERE atthasdef
    UNION SELECT 4, 'identity columns', attname::text FROM col WHERE attidentity <> ''
    UNION SELECT 5, 'sequences', objid::regclass::text FROM pg_depend JOIN pg_sequence ON seqrelid = objid
      WHERE classid = 'pg_class'::regclass AND refclassid = classid AND refobjid = $1
    UNION SELECT 6, 'triggers', tgname::text FROM pg_trigger WHERE tgrelid = $1 AND NOT tgisinternal
    UNION SELECT 6, 'rules', rulename::text FROM pg_rewrite WHERE ev_class = $1
    UNION SELECT 6, 'policies', polname::text FROM pg_policy WHERE polrelid = $1
    UNION SELECT 7, 'grants', CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
      FROM (SELECT relacl FROM t UNION ALL SELECT attacl FROM col) AS lists (acl), aclexplode(acl), t WHERE grantee <> relowner
    UNION SELECT 7, 'owner', relowner::regrole::text FROM t WHERE pg_get_userbyid(relowner) <> current_user
    UNION SELECT 8, 'partitioning', pg_get_partkeydef(oid) FROM t WHERE relkind = 'p'
    UNION SELECT 9, 'partitions', inhrelid::regclass::text FROM pg_inherits WHERE inhparent = $1
    UNION SELECT 9, 'parent tables', inhparent::regclass::text FROM pg_inherits WHERE inhrelid = $1
    UNION SELECT 10, 'publications', pubname::text FROM pg_publication_rel JOIN pg_publication p ON p.oid = prpubid WHERE prrelid = $1
    UNION SELECT 10, 'replica identity', NULL FROM t WHERE relreplident <> 'd'
    UNION SELECT 11, 'column types', attname || ' ' || format_type(atttypid, NULL) FROM col JOIN pg_type ON oid = atttypid
      WHERE typtype IN ('d', 'e')
    UNION SELECT 11, 'collations', attname::text FROM col JOIN pg_type ON oid = atttypid WHERE attcollation <> typcollation
    UNION SELECT 12, 'comments', NULL FROM pg_description WHERE classoid = 'pg_class'::regclass AND objoid = $1
    UNION SELECT 12, 'security labels', provider FROM pg_seclabel WHERE classoid = 'pg_class'::regclass AND objoid = $1
    UNION SELECT 13, 'statistics', stxname::text FROM pg_statistic_ext WHERE stxrelid = $1
    UNION SELECT 14, 'storage settings', unnest(reloptions) FROM t
    UNION SELECT 14, 'storage settings', 'UNLOGGED' FROM t WHERE relpersistence = 'u'
    UNION SELECT 14, 'tablespace', spcname::text FROM t JOIN pg_tablespace s ON s.oid = reltablespace
  )
  SELECT kind, string_agg(name, ', ' ORDER BY name) AS names FROM lost GROUP BY rank, kind ORDER BY rank, kind`;
