-- totals by fate and mode
SELECT i_fate, i_mode, sum(i_count), sum(i_price * (1 - i_discount)), avg(i_price), count(*)
FROM items WHERE i_shipped <= DATE '2022-09-01' - INTERVAL '90' DAY
GROUP BY i_fate, i_mode ORDER BY i_fate, i_mode;

-- the cheapest offer in a region
SELECT s_balance, s_name, n_name, p_id FROM parts, suppliers, offers, countries, regions
WHERE p_id = f_part AND s_id = f_supplier AND p_size < 5 AND p_kind LIKE '%METAL'
  AND f_cost = (
    SELECT min(f_cost) FROM offers, suppliers, countries, regions
    WHERE p_id = f_part AND s_id = f_supplier AND s_country = n_id AND n_region = r_id AND r_name = 'region 1')
  AND s_country = n_id AND n_region = r_id AND r_name = 'region 1'
ORDER BY s_balance DESC, s_name, p_id LIMIT 20;

-- the largest orders not yet shipped
SELECT i_order, sum(i_price * (1 - i_discount)) AS revenue, o_date FROM customers, orders, items
WHERE c_segment = 'trade' AND c_id = o_customer AND i_order = o_id
  AND o_date < DATE '2021-06-15' AND i_shipped > DATE '2021-06-01'
GROUP BY i_order, o_date ORDER BY revenue DESC, o_date LIMIT 10;

-- orders with a late item
SELECT o_priority, count(*) FROM orders
WHERE EXISTS (SELECT * FROM items WHERE i_order = o_id AND i_due < i_received)
  AND o_date >= DATE '2021-04-01' AND o_date < DATE '2021-04-01' + INTERVAL '3' MONTH
GROUP BY o_priority ORDER BY o_priority;

-- sales within one country
SELECT n_name, sum(i_price * (1 - i_discount)) AS revenue FROM customers, regions, items, countries, orders, suppliers
WHERE c_id = o_customer AND i_order = o_id AND i_supplier = s_id AND c_country = s_country AND s_country = n_id
  AND n_region = r_id AND r_name = 'region 2' AND o_date < DATE '2021-01-01' + INTERVAL '1' YEAR
GROUP BY n_name ORDER BY revenue DESC;

-- the cost of small discounts
SELECT sum(i_price * i_discount) FROM items
WHERE i_shipped >= DATE '2022-01-01' AND i_discount BETWEEN 0.05 - 0.01 AND 0.05 + 0.01 AND i_count < 24;

-- trade between two countries
SELECT seller, buyer, y, sum(volume) FROM (
  SELECT a.n_name AS seller, b.n_name AS buyer, extract(YEAR FROM i_shipped) AS y, i_price * (1 - i_discount) AS volume
  FROM suppliers, items, orders, customers, countries a, countries b
  WHERE s_id = i_supplier AND o_id = i_order AND c_id = o_customer AND s_country = a.n_id AND c_country = b.n_id
    AND ((a.n_name = 'country 1' AND b.n_name = 'country 2') OR (a.n_name = 'country 2' AND b.n_name = 'country 1'))
) AS flows GROUP BY seller, buyer, y ORDER BY seller, buyer, y;

-- market share
SELECT y, sum(CASE WHEN seller = 'country 3' THEN volume ELSE 0 END) / sum(volume) FROM (
  SELECT extract(YEAR FROM o_date) AS y, i_price * (1 - i_discount) AS volume, b.n_name AS seller
  FROM parts, suppliers, items, orders, customers, countries a, countries b, regions
  WHERE p_id = i_part AND s_id = i_supplier AND i_order = o_id AND o_customer = c_id AND c_country = a.n_id
    AND a.n_region = r_id AND r_name = 'region 0' AND s_country = b.n_id AND p_kind = 'PLAIN WOOD'
) AS sales GROUP BY y ORDER BY y;

-- profit by country and year
SELECT n_name, year(o_date) AS y, sum(i_price * (1 - i_discount) - f_cost * i_count)
FROM parts, suppliers, items, offers, orders, countries
WHERE s_id = i_supplier AND f_supplier = i_supplier AND f_part = i_part AND p_id = i_part AND o_id = i_order
  AND s_country = n_id AND p_name LIKE '%oak%'
GROUP BY n_name, y ORDER BY n_name, y DESC;

-- customers who return the most
SELECT c_id, c_name, sum(i_price * (1 - i_discount)) AS lost, n_name FROM customers, orders, items, countries
WHERE c_id = o_customer AND i_order = o_id AND i_fate = 'returned' AND c_country = n_id
GROUP BY c_id, c_name, n_name ORDER BY lost DESC LIMIT 20;

-- the parts that make up most of the stock
SELECT f_part, sum(f_cost * f_stock) AS worth FROM offers, suppliers, countries
WHERE f_supplier = s_id AND s_country = n_id AND n_name = 'country 2'
GROUP BY f_part
HAVING sum(f_cost * f_stock) > (
  SELECT sum(f_cost * f_stock) * 0.02 FROM offers, suppliers, countries
  WHERE f_supplier = s_id AND s_country = n_id AND n_name = 'country 2')
ORDER BY worth DESC, f_part;

-- late items by mode and priority
SELECT i_mode, sum(CASE WHEN o_priority = 'urgent' OR o_priority = 'high' THEN 1 ELSE 0 END),
  sum(CASE WHEN o_priority <> 'urgent' AND o_priority <> 'high' THEN 1 ELSE 0 END)
FROM orders, items WHERE o_id = i_order AND i_mode IN ('air', 'sea') AND i_due < i_received AND i_shipped < i_due
GROUP BY i_mode ORDER BY i_mode;

-- how many orders customers place
SELECT placed, count(*) AS n FROM (
  SELECT c_id, count(o_id) FROM customers LEFT OUTER JOIN orders ON c_id = o_customer AND o_note NOT LIKE '%gift%please%'
  GROUP BY c_id
) AS counts (c_id, placed) GROUP BY placed ORDER BY n DESC, placed DESC;

-- the share of goods on sale
SELECT 100.00 * sum(CASE WHEN p_kind LIKE 'SALE%' THEN i_price ELSE 0 END) / sum(i_price)
FROM items, parts WHERE i_part = p_id AND i_shipped < DATE '2021-09-01' + INTERVAL '1' MONTH;

-- the best supplier
WITH revenues (supplier, total) AS (SELECT i_supplier, sum(i_price * (1 - i_discount)) FROM items GROUP BY i_supplier)
SELECT s_id, s_name, total FROM suppliers, revenues
WHERE s_id = supplier AND total = (SELECT max(total) FROM revenues) ORDER BY s_id;

-- suppliers without complaints
SELECT p_brand, p_size, count(DISTINCT f_supplier) AS n FROM offers, parts
WHERE p_id = f_part AND p_brand <> 'B' AND p_size IN (1, 3, 4, 9)
  AND f_supplier NOT IN (SELECT s_id FROM suppliers WHERE s_note LIKE '%late%damaged%')
GROUP BY p_brand, p_size ORDER BY n DESC, p_brand, p_size;

-- unusually small orders
SELECT sum(i_price) / 7.0 FROM items, parts
WHERE p_id = i_part AND p_brand = 'C' AND i_count < (SELECT 0.2 * avg(i_count) FROM items WHERE i_part = p_id);

-- very large orders
SELECT c_name, o_id, o_date, o_total, sum(i_count) FROM customers, orders, items
WHERE o_id IN (SELECT i_order FROM items GROUP BY i_order HAVING sum(i_count) > 110) AND c_id = o_customer AND o_id = i_order
GROUP BY c_name, o_id, o_date, o_total ORDER BY o_total DESC, o_date LIMIT 30;

-- a join key that is repeated in each alternative
SELECT sum(i_price * (1 - i_discount)) FROM items, parts
WHERE (p_id = i_part AND p_brand = 'A' AND i_count BETWEEN 1 AND 1 + 10 AND i_mode IN ('air', 'rail'))
   OR (p_id = i_part AND p_brand = 'B' AND i_count BETWEEN 10 AND 10 + 10 AND i_mode IN ('air', 'rail'))
   OR (i_part = p_id AND p_brand = 'C' AND p_size BETWEEN 1 AND 5 AND i_mode IN ('air', 'rail'));

-- suppliers with too much stock
SELECT s_name FROM suppliers, countries
WHERE s_id IN (
    SELECT f_supplier FROM offers
    WHERE f_part IN (SELECT p_id FROM parts WHERE p_name LIKE 'oak%')
      AND f_stock > (SELECT 0.5 * sum(i_count) FROM items WHERE i_part = f_part AND i_supplier = f_supplier))
  AND s_country = n_id AND n_name <> 'country 0'
ORDER BY s_name;

-- suppliers who alone were late
SELECT s_name, count(*) AS n FROM suppliers, items a, orders, countries
WHERE s_id = a.i_supplier AND o_id = a.i_order AND o_status = 'done' AND a.i_received > a.i_due
  AND EXISTS (SELECT * FROM items b WHERE b.i_order = a.i_order AND b.i_supplier <> a.i_supplier)
  AND NOT EXISTS (
    SELECT * FROM items c WHERE c.i_order = a.i_order AND c.i_supplier <> a.i_supplier AND c.i_received > c.i_due)
  AND s_country = n_id AND n_name <> 'country 4'
GROUP BY s_name ORDER BY n DESC, s_name LIMIT 15;

-- well-off customers who have never ordered
SELECT code, count(*), sum(c_balance) FROM (
  SELECT substring(c_phone FROM 1 FOR 2) AS code, c_balance FROM customers
  WHERE substring(c_phone FROM 1 FOR 2) IN ('10', '11', '13')
    AND c_balance > (SELECT avg(c_balance) FROM customers WHERE c_balance > 0.00)
    AND NOT EXISTS (SELECT * FROM orders WHERE o_customer = c_id)
) AS idle GROUP BY code ORDER BY code;

-- an outer join among the commas
SELECT s_name, count(*), count(f_part) FROM suppliers, parts LEFT JOIN offers ON f_part = p_id AND f_stock < 20, items
WHERE i_part = p_id AND i_supplier = s_id GROUP BY s_name ORDER BY s_name;

-- tables of a subquery that meet only in the outer query
SELECT n_name FROM countries
WHERE EXISTS (
  SELECT * FROM suppliers, customers WHERE s_country = n_id AND c_country = n_id AND s_balance > c_balance + 800)
ORDER BY n_name;

-- conditions that could fail, before those that join
SELECT count(*) FROM customers, items, orders
WHERE i_price / i_count > 5 AND c_id + 1 = o_customer AND CAST(substring(c_phone, 1, 2) AS INT) > 10 AND o_id = i_order;

-- a subquery before the conditions that join
SELECT count(*) FROM customers, items, orders
WHERE (c_country IN (SELECT n_id FROM countries WHERE n_region = 1) OR i_count > 30) AND c_id = o_customer AND o_id = i_order;

-- tables that are joined by a subquery's value
SELECT c_name, o_total FROM customers, orders
WHERE o_id = (SELECT max(o_id) FROM orders WHERE o_customer = c_id) ORDER BY c_name;
