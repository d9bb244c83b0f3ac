import { type Content, h } from "../../../core/pictures/markup.js";
import { grouped } from "../../../core/pictures/wording.js";
import type { StreamingQuery, StreamingQueryProgress } from "../../../tables/dataframe/streaming-query.js";
import { badge, emptyState, failure, figures, heading, meter, panel } from "../parts/blocks.js";
import { type Column, table } from "../parts/table.js";
import { bytes, clock, duration, greatest, total } from "../parts/units.js";
import type { Visit } from "../run.js";

const SHOWN_BATCHES = 20;

const stateRows = ({ stateOperators }: StreamingQueryProgress): number =>
  total(stateOperators, ({ numRowsTotal }) => numRowsTotal);

const instant = (time: Date | null): string => time?.toJSON()?.replace("T", " ") ?? "";

export function streamingPage({ run }: Visit): Content {
  const queries = run.streams?.() ?? [];
  const advice = run.isLive
    ? "Start one with df.writeStream, and its batches will appear here."
    : "An event log has the jobs of a streaming query, but not its progress.";
  return [
    heading("Streaming"),
    queries.length === 0 ? emptyState("No streaming queries", advice) : queries.toReversed().map(queryPanel),
  ];
}

function queryPanel({ id, name, isActive, exception, recentProgress }: StreamingQuery): Content {
  const state = isActive ? "running" : exception ? "failed" : "succeeded";
  const title = [name ?? id, " ", isActive || exception ? badge(state) : h("span.badge", "stopped")];
  const last = recentProgress.at(-1);
  const problem = failure("The query failed", exception && String(exception));
  if (last === undefined) return panel(title, problem, h("p.muted", "No batch has finished."));

  const batches = recentProgress.slice(-SHOWN_BATCHES).reverse();
  const longest = greatest(batches, ({ batchDuration }) => batchDuration);
  const counted = (
    title: string,
    value: (batch: StreamingQueryProgress) => number,
  ): Column<StreamingQueryProgress> => ({
    title,
    value,
    cell: (batch) => grouped(Math.round(value(batch))),
  });
  const columns: Column<StreamingQueryProgress>[] = [
    { title: "Batch", cell: ({ batchId }) => h("b", String(batchId)) },
    { title: "Began", cell: ({ timestamp }) => clock(timestamp.getTime()) },
    {
      title: "Time",
      cell: ({ batchDuration }) => h("span.progress", meter(batchDuration, longest, state), duration(batchDuration)),
    },
    counted("Rows", ({ numInputRows }) => numInputRows),
    counted("Rows a second", ({ processedRowsPerSecond }) => processedRowsPerSecond),
    { ...counted("Late rows", ({ numLateRows }) => numLateRows), isOptional: true },
    { ...counted("Rows of state", stateRows), isOptional: true },
  ];
  const hasState = last.stateOperators.length > 0;
  return panel(
    title,
    problem,
    h(
      "p.muted",
      `From ${last.sources.map(({ description }) => description).join(" and ")} to ${last.sink.description}`,
    ),
    figures({
      Batches: grouped(last.batchId + 1),
      Watermark: instant(last.eventTime.watermark),
      "Recent late rows": hasState && grouped(total(recentProgress, ({ numLateRows }) => numLateRows)),
      "Rows of state": hasState && grouped(stateRows(last)),
      "Size of state": hasState && bytes(total(last.stateOperators, ({ storedBytes }) => storedBytes)),
    }),
    table(columns, batches),
  );
}
