const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** Words that are names only in backticks, after AS or after a dot. As in Spark, few words are reserved. */
export const RESERVED = words("AND AS ELSE FROM HAVING JOIN ON OR SELECT THEN UNION WHEN WHERE");

/** Words that may name a column, but that begin a clause wherever an alias without AS could stand. */
export const NOT_ALIASES = words(`
  ANTI CLUSTER COLLATE CROSS DISTRIBUTE EXCEPT FETCH FOR FULL GROUP INNER INTERSECT INTO LATERAL LEFT LIMIT MINUS NATURAL
  NOT OFFSET ORDER PIVOT QUALIFY RIGHT SEMI SORT TABLESAMPLE UNPIVOT USING WINDOW WITH`);

/** The first words of statements that Spark has and Lineal does not. */
export const UNSUPPORTED_STATEMENTS = words(`
  ADD ALTER ANALYZE BEGIN CALL COMMENT COMMIT DECLARE DELETE EXECUTE GRANT LIST LOAD MERGE MSCK REFRESH REPAIR
  REPLACE REVOKE ROLLBACK START TRUNCATE UPDATE USE`);
