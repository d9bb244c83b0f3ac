/** Waits until what this executor has printed is on its way. The driver may exit as soon as it has the reply. */
export async function flushOutput(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((flushed) => stream.write("", flushed));
  }
}
