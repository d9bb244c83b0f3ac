import { writeUtf8 } from "../utf8.js";

/** Bytes that grow at their end. */
export class ByteSink {
  bytes = Buffer.allocUnsafeSlow(1024);
  length = 0;

  /** Makes room for this many more bytes. It may replace `bytes`. */
  reserve(size: number): Buffer {
    if (this.length + size > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (this.length + size));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    return this.bytes;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }

  /** `column` is for the message, if the text has no UTF-8 form. */
  text(text: string, column: string): void {
    this.length += writeUtf8(this.reserve(text.length * 3), this.length, text, column);
  }

  /** Empties the sink. What it gives lasts until the next write. */
  take(): Buffer {
    const bytes = this.bytes.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }
}
