import { Admin, Producer } from "@platformatic/kafka";
import type { DataFrame, Row } from "lineal";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { freePorts } from "../../../cluster/servers.mts";
import { builderFor, ownFolder, upTo } from "../../../support/backends.js";
import { withWarnings } from "../../../support/warnings.js";
import { batchesOf } from "../connecting.js";
import { startBroker } from "./broker.js";

type Options = Record<string, string | number | boolean>;

const session = builderFor("local[2]").create();
let broker: Awaited<ReturnType<typeof startBroker>>;
let admin: Admin;
let producer: Producer;
const client = () => ({ clientId: "spec", bootstrapBrokers: [broker.servers], retries: 100, retryDelay: 100 });

beforeAll(async () => {
  broker = await startBroker();
  admin = new Admin({ ...client(), retries: 0, timeout: 60_000 });
  producer = new Producer({ ...client(), timeout: 60_000 });
  const answers = () => admin.listTopics().catch(() => undefined);
  await Promise.race([broker.failure, vi.waitUntil(answers, { timeout: 240_000, interval: 250 })]);
});
afterAll(async () => {
  await Promise.all([session.stop(), admin?.close(), producer?.close()]);
  await broker?.stop();
});

let topics = 0;
async function newTopic(partitions = 1, settings: Record<string, string> = {}, topic = `t${topics++}`) {
  const configs = Object.entries(settings).map(([name, value]) => ({ name, value }));
  await admin.createTopics({ topics: [topic], partitions, replicas: 1, configs });
  const isReady = () =>
    admin.listOffsets({
      topics: [
        { name: topic, partitions: upTo(partitions).map((partitionIndex) => ({ partitionIndex, timestamp: -1n })) },
      ],
    });
  await expect.poll(() => (admin.clearMetadata(), isReady().catch(() => undefined)), { timeout: 60_000 }).toBeDefined();
  return topic;
}

const messagesOf = (topic: string, values: unknown[], partition = 0) =>
  values.map((value) => ({ topic, partition, value: Buffer.from(String(value)) }));
const send = (topic: string, values: unknown[], partition = 0) =>
  producer.send({ messages: messagesOf(topic, values, partition), acks: -1 });

const open = (options: Options) =>
  session.readStream
    .format("kafka")
    .options({ "kafka.bootstrap.servers": broker.servers, startingOffsets: "earliest", ...options })
    .load();

/** The values of each batch, as text. */
const read = async (options: Options, checkpoint?: string) =>
  (await batchesOf((await open(options)).selectExpr("string(value) AS value"), checkpoint)).map((rows) =>
    rows.map(({ value }) => value),
  );

async function write(schema: string, rows: Row[], options: Options) {
  const stream = session.readStream.schema(schema).memory();
  stream.addData(rows);
  const writer = stream.toDF().writeStream.format("kafka").trigger({ availableNow: true });
  await (await writer.options({ "kafka.bootstrap.servers": broker.servers, ...options }).start()).awaitTermination();
}

const failure = (code: string, text = "") => ({ code, message: expect.stringContaining(text) });
const bytes = (text: string) => new Uint8Array(Buffer.from(text));

describe("the source", () => {
  it("gives Spark's columns", async () => {
    const topic = await newTopic(2);
    const headers = new Map([[Buffer.from("h"), Buffer.from("1")]]);
    await producer.send({
      messages: [
        { topic, partition: 1, key: Buffer.from("k"), value: Buffer.alloc(0), headers, timestamp: 1_000_000_000_000n },
        { topic, partition: 1, value: null as never, timestamp: 999_999_999_999n },
      ],
    });
    const place = { topic, partition: 1, timestampType: 0 };
    expect(await batchesOf(await open({ subscribe: topic, includeHeaders: true }))).toEqual([
      [
        {
          ...place,
          key: bytes("k"),
          value: bytes(""),
          offset: 0,
          timestamp: new Date(1e12),
          headers: [{ key: "h", value: bytes("1") }],
        },
        { ...place, key: null, value: null, offset: 1, timestamp: new Date(1e12 - 1), headers: null },
      ],
    ]);
  });

  it("gives the broker's time where the topic keeps that", async () => {
    const topic = await newTopic(1, { "message.timestamp.type": "LogAppendTime" });
    await producer.send({ messages: [{ topic, value: Buffer.from("a"), timestamp: 5n }] });
    const rows = (await open({ subscribe: topic })).selectExpr("year(timestamp) > 2000 AS isNow", "timestampType");
    expect(await batchesOf(rows)).toEqual([[{ isNow: true, timestampType: 1 }]]);
  });

  it("shares the limit among partitions, resumes, and reads a new partition from its start", async () => {
    const [topic, checkpoint] = [await newTopic(2), ownFolder()];
    await send(topic, [0, 1, 2, 3]);
    await send(topic, ["a", "b"], 1);
    const options = { subscribe: topic, maxOffsetsPerTrigger: 3 };
    expect(await read(options, checkpoint)).toEqual([
      ["0", "1", "a"],
      ["2", "3", "b"],
    ]);
    await admin.createPartitions({ topics: [{ name: topic, count: 3, assignments: null }] });
    const count = async () =>
      (await producer.metadata({ topics: [topic], forceUpdate: true })).topics.get(topic)!.partitionsCount;
    await expect.poll(count, { timeout: 60_000 }).toBe(3);
    await send(topic, ["x"], 2);
    await send(topic, [4]);
    expect(await read(options, checkpoint)).toEqual([["4", "x"]]);
  });

  it("settles the latest offsets at the first start, even if no batch runs", async () => {
    const [topic, checkpoint] = [await newTopic(), ownFolder()];
    await send(topic, ["old"]);
    const options = { subscribe: topic, startingOffsets: "latest" };
    expect(await read(options, checkpoint)).toEqual([]);
    await send(topic, ["new"]);
    expect(await read(options, checkpoint)).toEqual([["new"]]);
  });

  it("takes assign, a pattern and offsets as JSON", async () => {
    const [one, two] = [await newTopic(2, {}, "p.one"), await newTopic(1, {}, "p.two")];
    await Promise.all([send(one, ["a", "b"]), send(one, ["c"], 1), send(two, ["d"])]);
    expect(await read({ subscribePattern: "p\\..*" })).toEqual([["a", "b", "c", "d"]]);
    expect(await read({ assign: '{"p.one":[1]}' })).toEqual([["c"]]);
    expect(
      await read({ subscribe: "p.one, p.two", startingOffsets: '{"p.one":{"0":1,"1":-1},"p.two":{"0":-2}}' }),
    ).toEqual([["b", "d"]]);
    await expect(read({ subscribe: one, startingOffsets: '{"p.one":{"0":1}}' })).rejects.toMatchObject(
      failure("INVALID_OPTION", 'no offset for partition 1 of "p.one"'),
    );
    await expect(read({ assign: '{"p.one":[2]}' })).rejects.toMatchObject(failure("TOPIC_NOT_FOUND", "partition 2"));
  });

  it.each(["gzip", "snappy", "lz4", "zstd"])("reads what the broker has compressed with %s", async (codec) => {
    const topic = await newTopic(1, { "compression.type": codec });
    const values = upTo(300).map((i) => `${i} ${Math.sin(i)}`.repeat(100));
    await send(topic, values);
    expect((await read({ subscribe: topic, maxOffsetsPerTrigger: 200 })).flat()).toEqual(values);
  });

  it("leaves out the markers of transactions, and aborted records if it reads only what is committed", async () => {
    const topic = await newTopic();
    const writer = new Producer({ ...client(), idempotent: true, transactionalId: "spec", timeout: 60_000 });
    const large = (name: string) => name.padEnd(600_000);
    for (const [values, end] of [
      [["a"], "abort"],
      [["b"], "commit"],
      [["c", "d", "e"].map(large), "abort"], // Its marker comes in a later fetch than its first records.
      [["f"], "commit"],
    ] as const) {
      const transaction = await writer.beginTransaction();
      for (const value of values) await transaction.send({ messages: messagesOf(topic, [value]) });
      await transaction[end]();
    }
    await writer.close();
    const letters = async (options: Options) =>
      (await read({ subscribe: topic, ...options }))
        .flat()
        .map((v) => v[0])
        .join("");
    await expect.poll(() => letters({ "kafka.isolation.level": "read_committed" }), { timeout: 60_000 }).toBe("bf");
    expect(await letters({})).toBe("abcdef");
  });

  it("runs an unfinished batch again with the same records", async () => {
    const [topic, checkpoint] = [await newTopic(), ownFolder()];
    await send(topic, [1, "x"]);
    const numbers = (await open({ subscribe: topic })).selectExpr("int(string(value)) AS value") as DataFrame;
    await expect(batchesOf(numbers, checkpoint)).rejects.toThrow(`read offsets 0 to 1 of partition 0 of "${topic}"`);
    await send(topic, [3]);
    expect(await read({ subscribe: topic }, checkpoint)).toEqual([["1", "x"], ["3"]]);
  });

  it("fails when offsets are gone, unless it is told to go on", async () => {
    const [topic, checkpoint] = [await newTopic(), ownFolder()];
    await send(topic, [0]);
    await read({ subscribe: topic }, checkpoint);
    await send(topic, [1, 2, 3]);
    await admin.deleteRecords({ topics: [{ name: topic, partitions: [{ partition: 0, offset: 3n }] }] });
    const lost = `no longer has offsets 1 to 2 of partition 0 of "${topic}"`;
    await expect(read({ subscribe: topic }, checkpoint)).rejects.toMatchObject(failure("DATA_LOSS", lost));
    const goOn = () => withWarnings(session, () => read({ subscribe: topic, failOnDataLoss: false }, checkpoint));
    expect(await goOn()).toEqual([[["3"]], [expect.stringContaining(lost)]]);
    expect(await goOn()).toEqual([[], []]);
  });

  it("fails when offsets go between the planning of a batch and its reading", async () => {
    const topic = await newTopic();
    await send(topic, [0, 1]);
    const query = await (
      await open({ subscribe: topic })
    ).writeStream
      .foreachBatch(async (rows) => {
        await admin.deleteRecords({ topics: [{ name: topic, partitions: [{ partition: 0, offset: 1n }] }] });
        await rows.collect();
      })
      .start();
    await expect(query.awaitTermination()).rejects.toMatchObject(failure("DATA_LOSS", "offset 0"));
  });

  it("tells a topic from a new one of the same name", async () => {
    const [topic, checkpoint] = [await newTopic(), ownFolder()];
    await send(topic, [0]);
    await read({ subscribe: topic }, checkpoint);
    await admin.deleteTopics({ topics: [topic] });
    await newTopic(1, {}, topic);
    await send(topic, ["a", "b"]);
    await expect(read({ subscribe: topic }, checkpoint)).rejects.toMatchObject(failure("DATA_LOSS", "made anew"));
    const [batches] = await withWarnings(session, () => read({ subscribe: topic, failOnDataLoss: false }, checkpoint));
    expect(batches).toEqual([["a", "b"]]);
  });

  it("follows a topic while it runs", async () => {
    const topic = await newTopic();
    await send(topic, [0]);
    const seen: string[] = [];
    for await (const { value } of (await open({ subscribe: topic })).selectExpr("string(value) AS value").writeStream) {
      if (seen.push(value) === 3) break;
      await send(topic, [seen.length]);
    }
    expect(seen).toEqual(["0", "1", "2"]);
  });

  it("says what is wrong with its options", async () => {
    const [closed] = await freePorts(1);
    for (const [options, code, text] of [
      [{}, "INVALID_OPTION", "exactly one"],
      [{ subscribe: "nowhere" }, "TOPIC_NOT_FOUND", '"nowhere"'],
      [{ subscribe: "a", startingOffsets: "soon" }, "INVALID_OPTION", "startingOffsets"],
      [{ subscribePattern: "(" }, "INVALID_OPTION", "regular expression"],
      [{ subscribe: "a", startingOffset: "latest" }, "UNKNOWN_OPTION", "startingOffsets"],
      [{ subscribe: "a", "kafka.sasl.mechanism": "PLAIN" }, "INVALID_OPTION", "with SASL in it"],
      [{ subscribe: "a", "kafka.bootstrap.servers": "no port" }, "INVALID_OPTION", "must list brokers"],
      [
        { subscribe: "a", "kafka.bootstrap.servers": `127.0.0.1:${closed}` },
        "CONNECTION_FAILED",
        `127.0.0.1:${closed}`,
      ],
    ] as const) {
      await expect(read(options)).rejects.toMatchObject(failure(code, text));
    }
  });
});

describe("the sink", () => {
  it("writes keys where Java's client does, with values, nulls and headers", async () => {
    const topic = await newTopic(7);
    const headers = [
      { key: "h", value: bytes("1") },
      { key: "h", value: null },
    ];
    await write(
      "key STRING, value BINARY, partition INT, headers ARRAY<STRUCT<key: STRING, value: BINARY>>",
      [
        { key: "21", value: bytes("é"), headers },
        { key: "foobar", value: null },
        { key: null, value: bytes(""), partition: 6 },
      ],
      { topic, "kafka.compression.type": "gzip" },
    );
    const rows = (await open({ subscribe: topic, includeHeaders: true })).select(
      "key",
      "value",
      "partition",
      "headers",
    );
    // Java's murmur2 of "21" is -973932308, and that of "foobar" is -790332482.
    const placed = (hash: number) => (hash & 0x7fffffff) % 7;
    expect(new Set((await batchesOf(rows)).flat())).toEqual(
      new Set([
        { key: bytes("21"), value: bytes("é"), partition: placed(-973932308), headers },
        { key: bytes("foobar"), value: null, partition: placed(-790332482), headers: null },
        { key: null, value: bytes(""), partition: 6, headers: null },
      ]),
    );
  });

  it("sends more than fits in one request, in order, to topics that the broker makes on demand", async () => {
    const values = upTo(30).map((i) => String(i).padEnd(100_000));
    await write(
      "topic STRING, value STRING",
      values.map((value) => ({ topic: "on-demand", value })),
      {},
    );
    expect((await read({ subscribe: "on-demand" })).flat()).toEqual(values);
  });

  it("refuses what Kafka cannot take", async () => {
    const topic = await newTopic();
    for (const [schema, row, options, code] of [
      ["n INT", { n: 1 }, { topic }, "UNRESOLVED_COLUMN"],
      ["value INT", { value: 1 }, { topic }, "UNSUPPORTED_SCHEMA"],
      ["value STRING", { value: "a" }, {}, "INVALID_OPTION"],
      ["value STRING, topic STRING", { value: "a" }, {}, "INVALID_KAFKA_RECORD"],
      ["value STRING, partition INT", { value: "a", partition: 1 }, { topic }, "INVALID_KAFKA_RECORD"],
    ] as const) {
      await expect(write(schema, [row], options)).rejects.toMatchObject({ code });
    }
    await expect(write("value STRING", [{ value: "x".repeat(2e6) }], { topic })).rejects.toThrow(/larger than/);
  });
});

it("logs in over TLS, and keeps the password out of its errors", async () => {
  const topic = await newTopic();
  const login = (password: string) => ({
    "kafka.bootstrap.servers": broker.secureServers,
    "kafka.security.protocol": "SASL_SSL",
    "kafka.sasl.mechanism": "PLAIN",
    "kafka.sasl.jaas.config": `org.apache.kafka.common.security.plain.PlainLoginModule required username="ada" password='${password}';`,
  });
  const trust = { "kafka.ssl.truststore.location": broker.certificate };
  await write("value STRING", [{ value: "a" }], { topic, ...login("se cret"), ...trust });
  expect(await read({ subscribe: topic, ...login("se cret"), ...trust })).toEqual([["a"]]);
  await expect(read({ subscribe: topic, ...login("se cret") })).rejects.toThrow(/certificate/);
  const refused = await read({ subscribe: topic, ...login("guess"), ...trust }).catch((error: Error) => error.message);
  expect(refused).toMatch(/authentication/i);
  expect(refused).not.toContain("guess");
});
