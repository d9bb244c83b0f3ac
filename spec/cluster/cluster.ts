import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { inject, vi } from "vitest";
import { BUCKET, QUICK_JVM, type Servers, TWO_EXECUTORS } from "./servers.mts";

export const cluster: Omit<Servers, "stop"> & { project: string } = inject("cluster" as never);

export const SETTINGS = {
  ...TWO_EXECUTORS,
  "cluster.store": join(cluster.folder, "store"),
  "spark.driver.extraJavaOptions": QUICK_JVM,
  "spark.executor.extraJavaOptions": QUICK_JVM,
};

export const newPrefix = (): string => `s3://${BUCKET}/${randomUUID()}`;

export const eventually = <T>(check: () => T | Promise<T>): Promise<T> =>
  vi.waitFor(check, { timeout: 120_000, interval: 100 });

/** What the master knows of its workers and applications. */
export const masterStatus = async () => (await fetch(cluster.statusUrl)).json();
