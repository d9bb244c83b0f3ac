/** A table with awkward values, and conditions on it. Any Parquet file of it must answer as the table in memory does. */
import type { DataFrame, Session } from "lineal";
import { expect } from "vitest";

export const ROWS = 40_000;

const COLUMNS = {
  id: "id",
  few: "IF(id % 11 = 0, NULL, int(id * 7 % 13))",
  many: "IF(id BETWEEN 9000 AND 21000, NULL, id * 7919 % 30011 - 15000)",
  huge: "IF(id % 4001 = 0, 9007199254740993 - id % 2 * 18014398509481986, id * 225179981368)",
  real: "element_at(array(double('NaN'), -0.0D, 0D, NULL, double('inf'), id / 8, -id / 3), int(id % 7) + 1)",
  price: "CAST(IF(id % 5 = 0, NULL, id % 9000 / 100 - 20) AS decimal(9, 2))",
  wide: "CAST(IF(id = 30000, 1e20BD, id * 31 % 20000 - 9000) AS decimal(30, 3))",
  day: "date_add(DATE '2020-01-01', int(id / 100))",
  at: "IF(id % 9 = 0, NULL, timestamp_micros(id * 1000003 - 5000000000))",
  word: "element_at(array('a', '', NULL, 'é😀', 'long word'), int(id * id % 17 % 5) + 1)",
  text: "IF(id % 13 = 1, NULL, concat(IF(id BETWEEN 30000 AND 30100, 'ü😀', 'row'), ' ', id * 3))",
  flag: "IF(id % 10 = 0, NULL, id % 3 = 0)",
  list: "IF(id % 6 = 0, NULL, array(id % 4, NULL))",
  nothing: "CAST(NULL AS int)",
};

export const CONDITIONS = [
  "true",
  "id = 25000",
  "id BETWEEN 16380 AND 33000 AND few > 5",
  "id IN (3, 17000, 39999) AND few IS NOT NULL",
  "few IS NULL AND flag",
  "few = 99 OR few IS NULL",
  "few > 3 AND few < 3",
  "coalesce(few, 4) = 4 AND word != 'a' AND many < 0",
  "many IS NULL AND id % 1000 = 0",
  "many > -3 AND many <= 40",
  "many = 838",
  "few < many AND few >= 2 AND price < 0",
  "huge > 9007199254740991",
  "huge < 450359962737",
  "real > 4000",
  "real = 0",
  "real < 0 AND real >= -100",
  "real = double('NaN')",
  "price BETWEEN -0.05 AND 0.07",
  "wide > 10990",
  "day = DATE '2020-06-01'",
  "at < TIMESTAMP '1970-01-01 00:00:00Z'",
  "word = '' AND text LIKE '%77%'",
  "word <=> NULL AND text > 'row 9'",
  "text IN ('row 300', 'ü😀 90003', 'no')",
  "size(list) = 2 AND id > 39000",
  "nothing IS NULL AND id < 10",
  "few != 0 AND 12 / few > 4 AND word = 'a'",
  "word = 'nowhere' AND CAST(word AS int) > 0",
];

export const filteredTable = (session: Session): DataFrame =>
  session.sql(`SELECT ${Object.entries(COLUMNS).map(([name, sql]) => `${sql} AS ${name}`)} FROM range(${ROWS})`);

/** For each condition, the number of rows and a checksum of each column. */
export async function answersOf(table: DataFrame, conditions = CONDITIONS): Promise<Record<string, unknown>> {
  const sums = Object.keys(COLUMNS).map((name) => `sum(hash(id, ${name}))`);
  const answers: Record<string, unknown> = {};
  for (const condition of conditions) {
    answers[condition] = await table
      .where(condition)
      .selectExpr("count(*)", ...sums)
      .collectArrays();
  }
  return answers;
}

/** Also checks the rows that are left when the tested columns are not asked for. */
export async function expectAnswers(table: DataFrame, expected: Record<string, unknown>): Promise<void> {
  expect(await answersOf(table)).toEqual(expected);
  for (const condition of CONDITIONS) {
    expect([condition, await table.where(condition).count()]).toEqual([
      condition,
      (expected[condition] as number[][])[0]![0],
    ]);
  }
}
