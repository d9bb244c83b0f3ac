/** A spread of whole numbers below `count`, which Lineal and DuckDB compute alike. */
const pick = (salt: number, count: number) => `((id * id * ${salt} + id * 7919 + ${salt}) % 100003 % ${count})`;
const oneOf = (salt: number, ...words: string[]) =>
  `CASE ${pick(salt, words.length)} ${words.map((word, i) => `WHEN ${i} THEN '${word}'`).join(" ")} END`;
const day = (offset: string) => `DATE '2021-01-01' + CAST(${offset} AS INT)`;
const money = (salt: number, most: number) => `CAST(${pick(salt, most * 4)} * 0.25 AS DECIMAL(12, 2))`;

/** A wholesaler's data, in the shape of TPC-H: each table's number of rows, and its columns as functions of `id`. */
export const TABLES: Record<string, readonly [rows: number, columns: string]> = {
  regions: [3, `id AS r_id, 'region ' || id AS r_name`],
  countries: [6, `id AS n_id, id % 3 AS n_region, 'country ' || id AS n_name`],
  suppliers: [
    24,
    `id AS s_id, ${pick(11, 6)} AS s_country, 'supplier ' || id AS s_name, ${money(13, 900)} AS s_balance,
     ${oneOf(17, "fine", "late and damaged goods", "good")} AS s_note`,
  ],
  parts: [
    80,
    `id AS p_id, ${oneOf(19, "oak shelf", "red lamp", "oak stool", "tin box")} AS p_name, ${oneOf(23, "A", "B", "C")} AS p_brand,
     ${oneOf(29, "SALE METAL", "PLAIN METAL", "PLAIN WOOD")} AS p_kind, ${pick(31, 10)} AS p_size`,
  ],
  offers: [
    320,
    `id % 80 AS f_part, (id % 80 + (id - id % 80) % 21) % 24 AS f_supplier, ${pick(37, 200)} AS f_stock, ${money(41, 50)} AS f_cost`,
  ],
  customers: [
    90,
    `id AS c_id, ${pick(43, 6)} AS c_country, 'customer ' || id AS c_name, ${money(47, 900)} - 100 AS c_balance,
     ${oneOf(53, "retail", "trade")} AS c_segment, (10 + ${pick(59, 5)}) || '-555' AS c_phone`,
  ],
  orders: [
    600,
    `id AS o_id, ${pick(61, 70)} AS o_customer, ${day("id")} AS o_date, ${money(67, 5000)} AS o_total,
     ${oneOf(71, "urgent", "high", "low")} AS o_priority, ${oneOf(73, "open", "done")} AS o_status, ${oneOf(79, "none", "gift wrap please")} AS o_note`,
  ],
  items: [
    2400,
    `id % 600 AS i_order, ${pick(83, 80)} AS i_part, (${pick(83, 80)} + ${pick(89, 4)} * 80 % 21) % 24 AS i_supplier,
     1 + ${pick(97, 40)} AS i_count, ${money(101, 1000)} AS i_price, CAST(${pick(103, 10)} * 0.01 AS DECIMAL(4, 2)) AS i_discount,
     ${oneOf(107, "kept", "returned")} AS i_fate, ${oneOf(109, "air", "rail", "sea")} AS i_mode,
     ${day(`id % 600 + ${pick(113, 20)}`)} AS i_shipped, ${day(`id % 600 + 10 + ${pick(127, 30)}`)} AS i_due,
     ${day(`id % 600 + 5 + ${pick(131, 30)}`)} AS i_received`,
  ],
};
