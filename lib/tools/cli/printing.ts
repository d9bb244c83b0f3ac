import { once } from "node:events";
import { revive } from "../../core/closure/revive.js";
import type { DataFrame } from "../../tables/dataframe/dataframe.js";
import { execute } from "../../tables/dataframe/execution.js";
import { uniqueNames } from "../../tables/dataframe/schema/text.js";
import type { BatchWriter } from "../../tables/formats/file-format.js";
import { Options } from "../../tables/formats/options.js";
import { formatNamed } from "../../tables/formats/registry.js";

type Output = { write(data: string | Uint8Array): Promise<void> };

export async function print(data: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(data)) await once(process.stdout, "drain");
}

/** Makes an array of JSON Lines as they pass. A line break is never inside a JSON value. */
function jsonArray(): Output & { close(): Promise<void> } {
  const decoder = new TextDecoder();
  let [pending, opened] = ["", false];
  return {
    async write(data) {
      const lines = (pending + (typeof data === "string" ? data : decoder.decode(data, { stream: true }))).split("\n");
      pending = lines.pop()!;
      if (lines.length === 0) return;
      await print(`${opened ? "," : "["}\n${lines.join(",\n")}`);
      opened = true;
    },
    close: () => print(opened ? "\n]\n" : "[]\n"),
  };
}

/** Streams the rows to standard output through the writer that files use, so both hold the same text. */
export async function printData({ query }: DataFrame, format: "csv" | "json" | "jsonl"): Promise<void> {
  const { writer } = formatNamed(format === "csv" ? "csv" : "json").prepareWrite({
    schema: uniqueNames(query.schema),
    options: new Options("printing", format === "csv" ? { header: true } : { ignoreNullFields: false }),
    timeZone: query.host.context.conf.get("sql.session.timeZone"),
  });
  const array = format === "json" ? jsonArray() : undefined;
  const printer = revive<(output: Output) => BatchWriter>(writer.wire, () => undefined)(array ?? { write: print });
  await execute(query, "print", {}, async ({ execution, signal }) => {
    for await (const batch of execution.rdd.toLocalIterator({ signal }))
      if (batch.length > 0) await printer.write(batch);
  });
  await printer.finish();
  await array?.close();
}
