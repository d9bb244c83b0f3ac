import { duration, fixed, text } from "./setting.js";

/** Settings for a Spark cluster. Other masters ignore them. */
export const clusterKeys = {
  "cluster.store": fixed(text(undefined)),
  "cluster.sparkSubmit": fixed(text(undefined)),
  "cluster.node": fixed(text("node")),
  "cluster.executorWait": fixed(duration(120_000)),
};
