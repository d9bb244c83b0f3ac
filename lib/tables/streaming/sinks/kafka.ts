/** Sends each row as a record, and waits until all replicas have it. A batch that runs again is sent again. */
import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { runPartitions, transform } from "../../../core/rdd/primitives.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { declaredSchema } from "../../columns/marks.js";
import { typeName } from "../../columns/type-names.js";
import { BINARY, INT, STRING, typesEqual } from "../../columns/types.js";
import { addressOf, CONNECTION_OPTIONS } from "../../formats/kafka/address.js";
import { loadKafka, newConsumer, request as ask } from "../../formats/kafka/client.js";
import { HEADERS } from "../../formats/kafka/fetch-task.js";
import { type KafkaOutput, type Part, produceRows } from "../../formats/kafka/produce-task.js";
import { oneOf, Options, text } from "../../formats/options.js";
import { refuseSettings, writing } from "./requests.js";
import type { OpenSink } from "./sink.js";

const OPTIONS = { ...CONNECTION_OPTIONS, topic: text, "kafka.compression.type": oneOf("none", "gzip") };

const TYPES: Readonly<Record<Part, readonly DataType[]>> = {
  key: [STRING, BINARY],
  value: [STRING, BINARY],
  topic: [STRING],
  partition: [INT],
  headers: [HEADERS],
};

export const openKafka: OpenSink = async (_, request) => {
  refuseSettings(request, "Kafka", "path", "partitionBy", "upsertBy");
  const given = new Options("writing Kafka", request.options);
  const options = given.decode(OPTIONS);
  const { topic } = options;
  const [address, columns] = [addressOf(options, given), columnsIn(declaredSchema(request.schema))];
  if (!columns.value) {
    const message = 'Kafka takes the column "value", and there is none. Make one, as with to_json(struct(*)) AS value.';
    throw new AnalysisError("UNRESOLVED_COLUMN", message);
  }
  if (topic === undefined && !columns.topic)
    throw given.invalid("topic", 'must be set, unless a column is named "topic"');

  const client = newConsumer(await loadKafka(), address);
  await ask({ address, client, purpose: "be reached", isPatient: false }, () => client.listApis()).finally(() =>
    client.close(),
  );
  const output: KafkaOutput = { address, topic, columns, compression: options["kafka.compression.type"] };
  const name = "write kafka";
  return {
    description: `kafka ${topic ?? "by the column topic"}`,
    write: (batch) =>
      writing(batch, "kafka", (rows, signal) =>
        runPartitions(transform(name, [rows], produceRows(output)), { name, signal }),
      ),
  };
};

function columnsIn(schema: Schema): KafkaOutput["columns"] {
  const columns: KafkaOutput["columns"] = {};
  for (const [position, { name, type }] of schema.entries()) {
    const part = name.toLowerCase() as Part; // If it is none, it is passed over at once.
    if (!Object.hasOwn(TYPES, part)) continue;
    if (columns[part]) throw new AnalysisError("DUPLICATE_COLUMN", `Kafka takes one column "${part}". Drop the other.`);
    if (type.kind !== "null" && !TYPES[part].some((each) => typesEqual(each, type))) {
      const wanted = TYPES[part].map((each) => typeName(each)).join(" or ");
      const message = `Kafka takes the column "${name}" as ${wanted}, but it is ${typeName(type)}. Cast it.`;
      throw new AnalysisError("UNSUPPORTED_SCHEMA", message);
    }
    columns[part] = { position, type };
  }
  return columns;
}
