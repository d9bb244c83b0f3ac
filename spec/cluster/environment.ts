/** Runs before each file of cluster tests, and points the test helpers and the AWS SDK at the servers on loopback. */
import { cluster, SETTINGS } from "./cluster.js";

for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) Reflect.deleteProperty(process.env, name);
Object.assign(process.env, cluster.env, {
  LINEAL_TEST_MASTERS: cluster.master,
  LINEAL_TEST_CONFIG: JSON.stringify(SETTINGS),
});
