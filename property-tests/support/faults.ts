/** Random faults, and a way to let them strike while jobs run. */
import fc from "fast-check";
import type { RDD, Session } from "lineal";

const FAULTS = {
  dropPartition: ({ faults }: Session, rdd: RDD<unknown>, n: number) =>
    faults.dropPartition(rdd, n % rdd.getNumPartitions()),
  dropShuffle: ({ faults }: Session, rdd: RDD<unknown>) => faults.dropShuffle(rdd),
  dropOneOutput: ({ faults }: Session, rdd: RDD<unknown>, n: number) => faults.dropShuffle(rdd, n % 3),
  corruptShuffle: ({ faults }: Session, rdd: RDD<unknown>, n: number) => faults.corruptShuffle(rdd, n % 3),
  corruptSpills: ({ faults }: Session) => faults.corruptSpills(),
  killExecutor: ({ faults }: Session) => faults.killExecutor(),
};

export interface Fault {
  readonly kind: keyof typeof FAULTS;
  /** How many tasks start or end before it strikes. */
  readonly afterEvents: number;
  /** Picks one of a pipeline's RDDs. */
  readonly target: number;
  /** Picks a partition or a map task. */
  readonly n: number;
}

const fault: fc.Arbitrary<Fault> = fc.record({
  // A new executor takes a while to start, so kills are the rarer kind.
  kind: fc.oneof(
    {
      weight: 15,
      arbitrary: fc.constantFrom("dropPartition", "dropShuffle", "dropOneOutput", "corruptShuffle", "corruptSpills"),
    },
    { weight: 1, arbitrary: fc.constant("killExecutor") },
  ),
  afterEvents: fc.nat(40),
  target: fc.nat(6),
  n: fc.nat(4),
});

export const faultLists = fc.array(fault, { minLength: 1, maxLength: 6 });

/**
 * Runs `work`, and has each fault strike once in the middle of it, if it lasts that long. `work` may make them all
 * strike again. The RDDs are unpersisted afterwards.
 */
export async function amidFaults<R>(
  session: Session,
  rdds: readonly RDD<unknown>[],
  faults: readonly Fault[],
  work: (strikeAll: () => void) => Promise<R>,
): Promise<R> {
  const strikes: Promise<unknown>[] = [];
  const strike = ({ kind, target, n }: Fault) => strikes.push(FAULTS[kind](session, rdds[target % rdds.length]!, n));
  let events = 0;
  const tick = () => (faults.filter(({ afterEvents }) => afterEvents === events).forEach(strike), events++);
  const offs = [session.on("taskStart", tick), session.on("taskEnd", tick)];
  try {
    return await work(() => faults.forEach(strike));
  } finally {
    offs.forEach((off) => off());
    await Promise.all(strikes);
    rdds.forEach((rdd) => rdd.unpersist());
  }
}
