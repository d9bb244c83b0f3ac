/** Hands out a stream of chunks in pieces of the sizes that a decoder asks for. */
export class ByteQueue {
  /** How many bytes have been taken. */
  position = 0;
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  /** The next bytes, which stay in the queue: at least `size` of them, unless the stream ends first. */
  async peek(size: number): Promise<Buffer> {
    const parts = this.held.length > 0 ? [this.held] : [];
    for (let { length } = this.held; length < size;) {
      const next = await this.chunks.next();
      if (next.done) break;
      parts.push(next.value);
      length += next.value.length;
    }
    return (this.held = parts.length === 1 ? parts[0]! : Buffer.concat(parts));
  }

  async take(size: number): Promise<Buffer> {
    const bytes = await this.peek(size);
    if (bytes.length < size) throw new Error("it ends early");
    this.held = bytes.subarray(size);
    this.position += size;
    return bytes.subarray(0, size);
  }

  async isEmpty(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }
}
