import type { Session } from "lineal";

/**
 * What Spark's test harness provides around the queries: its three tables and its settings. No query is changed.
 */
export class Fixtures {
  readonly #settings = new Map<string, string>();

  constructor(session: Session) {
    session.sql(
      "CREATE TEMP VIEW testdata AS SELECT CAST(id AS INT) AS key, CAST(id AS STRING) AS value FROM range(1, 101)",
    );
    session.sql(
      "CREATE TEMP VIEW arraydata AS SELECT a AS arraycol, array(a) AS nestedarraycol FROM VALUES array(1, 2, 3), array(2, 3, 4) AS t(a)",
    );
    session.sql(
      `CREATE TEMP VIEW mapdata AS
       SELECT map_from_entries(transform(sequence(1, 6 - n), key -> struct(key, concat(chr(96 + key), n)))) AS mapcol
       FROM VALUES 1, 2, 3, 4, 5 AS t(n)`,
    );
  }

  /** Whether a SET has switched on a legacy behaviour, or switched off ANSI mode or positions in GROUP BY or ORDER BY. */
  get legacyMode(): boolean {
    return [...this.#settings].some(([key, value]) =>
      /legacy/i.test(key) ? value === "true" : /ansi|ordinal/i.test(key) && value === "false",
    );
  }

  /** Takes the statement if it is one of the harness's. */
  accept(sql: string): boolean {
    let match;
    if ((match = /^set\s+([\w.]+)\s*=\s*(.*)$/is.exec(sql))) this.#settings.set(match[1]!, match[2]!.trim());
    else if ((match = /^reset\s+([\w.]+)$/i.exec(sql))) this.#settings.delete(match[1]!);
    return match !== null;
  }
}
