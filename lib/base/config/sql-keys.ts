import { ruleList } from "./optimizer-rules.js";
import { bytes, bytesOrOff, choice, count, flag, ratio, text } from "./setting.js";

/** Settings of DataFrames, SQL and data sources. */
export const sqlKeys = {
  "sql.session.timeZone": text("UTC"),
  "sql.shuffle.partitions": count(undefined),
  "sql.autoBroadcastJoinThreshold": bytesOrOff(10 * 2 ** 20),
  "sql.join.preferSortMergeJoin": flag(false),
  "sql.optimizer.enabled": flag(true),
  "sql.optimizer.excludedRules": ruleList,
  "sql.optimizer.largeInputRows": count(10_000),
  "sql.operatorTimes.enabled": flag(false),
  "sql.adaptive.enabled": flag(true),
  "sql.adaptive.advisoryPartitionSizeInBytes": bytes(64 * 2 ** 20),
  "sql.adaptive.coalescePartitions.enabled": flag(true),
  "sql.adaptive.coalescePartitions.minPartitionSize": bytes(2 ** 20),
  "sql.adaptive.skewJoin.enabled": flag(true),
  "sql.adaptive.skewJoin.skewedPartitionFactor": ratio(5),
  "sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": bytes(256 * 2 ** 20),
  "sql.files.maxPartitionBytes": bytes(128 * 2 ** 20),
  "sql.files.openCostInBytes": bytes(4 * 2 ** 20),
  "sql.cteRecursionLevelLimit": count(1000),
  "sql.cteRecursionRowLimit": count(10_000_000),
  "sql.warehouse.dir": text("lineal-warehouse"),
  "sql.sources.partitionOverwriteMode": choice(["static", "dynamic"]),
};
