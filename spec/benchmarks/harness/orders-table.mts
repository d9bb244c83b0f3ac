import type { Answer, Job } from "./protocol.mts";

/** Drops the table `orders`, lets `load` make it again, and sums up what is in it. */
export async function reloadOrders({ database }: Job, load: () => Promise<unknown>): Promise<Answer> {
  const { url, user, password } = database!;
  const { default: pg } = await import("pg");
  const client = new pg.Client(Object.assign(new URL(url), { username: user, password }).href);
  await client.connect();
  try {
    await client.query("DROP TABLE IF EXISTS orders; CHECKPOINT");
    await load();
    const text = "SELECT count(*), sum(id), sum(length(customer) * ascii(country)), sum(quantity * price) FROM orders";
    return (await client.query({ text, rowMode: "array" })).rows[0]!.map(Number);
  } finally {
    await client.end();
  }
}
