import type { Session } from "lineal";

/**
 * What Spark's test harness provides around the queries: its three tables, its settings, and tables to insert into.
 * Lineal has only views, so a table becomes a view that each INSERT replaces. No query is changed.
 */
export class Fixtures {
  readonly #settings = new Map<string, string>();
  readonly #tables = new Map<string, { columns: string[][]; rows: string[] }>();

  constructor(private readonly session: Session) {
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
    else if ((match = /^create table (\w+) using \w+ as (.*)$/is.exec(sql))) this.#define(match[1]!, match[2]!);
    else if ((match = /^create table (\w+)\s*\((.*)\)\s*using \w+$/is.exec(sql))) {
      const columns = match[2]!.split(/,(?!\d)/).map((column) => column.trim().split(/\s+/));
      this.#tables.set(match[1]!, { columns, rows: [] });
      this.#refresh(match[1]!);
    } else if ((match = /^insert into (\w+)\s+values(.*)$/is.exec(sql))) {
      this.#tables.get(match[1]!)!.rows.push(match[2]!);
      this.#refresh(match[1]!);
    }
    return match !== null;
  }

  #refresh(table: string): void {
    const { columns, rows } = this.#tables.get(table)!;
    const typed = columns.map(([name, type], i) => `CAST(col${i + 1} AS ${type}) AS ${name}`);
    const source = rows.length > 0 ? `VALUES ${rows}` : `VALUES (${columns.map(() => "NULL")}) LIMIT 0`;
    this.#define(table, `SELECT ${typed} FROM (${source})`);
  }

  #define(name: string, query: string): void {
    this.session.sql(`CREATE OR REPLACE TEMP VIEW ${name} AS ${query}`);
  }
}
