/** No executor can be near its limit until the process has grown by this much. */
const QUIET_BYTES = 96 * 2 ** 20;
const STEP_BYTES = 16 * 2 ** 20;
/** A buffer that was never written to does not show in the process's size, so work alone brings a probe too. */
const STEP_CPU_MICROSECONDS = 2e6;

/** Gives a cheap test, to be called often, of whether the executors' memory is worth a look. */
export function growthAlarm(startSize: number): () => boolean {
  const cpuTime = (): number => Object.values(process.cpuUsage()).reduce((a, b) => a + b);
  let [leastEver, leastSinceAlarm, cpuAtAlarm] = [startSize, startSize, cpuTime()];
  return () => {
    const [size, cpu] = [process.memoryUsage.rss(), cpuTime()];
    leastEver = Math.min(leastEver, size);
    leastSinceAlarm = Math.min(leastSinceAlarm, size);
    const hasGrown = size - leastEver >= QUIET_BYTES && size - leastSinceAlarm >= STEP_BYTES;
    if (!hasGrown && cpu - cpuAtAlarm < STEP_CPU_MICROSECONDS) return false;
    [leastSinceAlarm, cpuAtAlarm] = [size, cpu];
    return true;
  };
}
