/** Asks a partition's leader for records, and gives them undecoded. */
import type { Consumer, Reader } from "@platformatic/kafka" with { "resolution-mode": "import" };
import { DataError } from "../../../base/errors/lineal-error.js";
import type { Kafka } from "./client.js";

export interface Range {
  readonly topic: string;
  /** Tells the topic from a later one of the same name. */
  readonly id: string;
  readonly partition: number;
  readonly from: number;
  /** The first offset that is not read. */
  readonly until: number;
}

export interface Fetched {
  readonly records: Buffer;
  /** The aborted transactions that reach into these records. There are none unless only committed ones were asked for. */
  readonly aborted: readonly { readonly producer: bigint; readonly from: number }[];
}

/** Kafka has had this version since 2.7. */
const FETCH = { key: 1, version: 12 };
const FETCH_BYTES = 2 ** 20;
const OFFSET_OUT_OF_RANGE = 1;

export function dataLoss(what: string): DataError {
  const advice = 'To go on without those records, set the option "failOnDataLoss" to false.';
  return new DataError("DATA_LOSS", `${what}. ${advice}`);
}

/** Gives at least the batch that holds the start of the range, or the next one that there is. */
export async function fetchFrom(
  kafka: Kafka,
  client: Consumer,
  range: Range,
  onlyCommitted: boolean,
): Promise<Fetched> {
  const { topic, id, partition, from, until } = range;
  const lost = (): DataError => dataLoss(`Kafka no longer has offset ${from} of partition ${partition} of "${topic}"`);
  const { brokers, topics } = await client.metadata({ topics: [topic] });
  if (topics.get(topic)!.id !== id) throw lost();
  const leader = brokers.get(topics.get(topic)!.partitions[partition]!.leader);
  if (leader === undefined) throw new Error("The partition has no leader");

  const check = (errorCode: number): void => {
    if (errorCode !== 0) throw errorCode === OFFSET_OUT_OF_RANGE ? lost() : new kafka.ProtocolError(errorCode);
  };
  // The response has one topic with one partition.
  const parse = (_id: number, _key: number, _version: number, response: Reader): Fetched => {
    check(response.skip(4).readInt16()); // It follows the time of throttling.
    response.skip(4).readUnsignedVarInt(); // The session, and the number of topics.
    response.readString();
    response.readUnsignedVarInt(); // The number of partitions.
    check(response.skip(4).readInt16()); // It follows the partition's index.
    response.skip(3 * 8); // The partition's last, last stable and first offsets.
    const aborted = response.readArray((each) => ({ producer: each.readInt64(), from: Number(each.readInt64()) }));
    const records = response.skip(4).readNullableBytes(); // They follow the preferred replica.
    if (records?.length) return { records, aborted };
    throw new Error(`The broker sent nothing, although the partition had reached offset ${until}`);
  };

  const connection = await client.connections.get(leader);
  const epochs = { currentLeaderEpoch: -1, lastFetchedEpoch: -1 };
  const partitions = [{ partition, fetchOffset: BigInt(from), partitionMaxBytes: FETCH_BYTES, ...epochs }];
  const api = kafka.createAPI(FETCH.key, FETCH.version, kafka.fetchV12.createRequest, parse);
  const [waitMs, leastBytes, session, epoch, isolation] = [0, 1, 0, -1, Number(onlyCommitted)];
  const wanted = [{ topicId: topic, partitions }];
  return api.async(
    connection,
    waitMs,
    leastBytes,
    FETCH_BYTES,
    isolation,
    session,
    epoch,
    wanted,
    [],
    "",
  ) as Promise<Fetched>;
}
