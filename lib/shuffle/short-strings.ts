const MAX_LENGTH = 8;
const MAX_BITS = 17;

/**
 * Remembers a number for recent strings of up to eight Latin-1 characters, which most words and codes are. Such a
 * string packs into two integers, so a hit costs no hash and no comparison of strings. Newer entries displace older.
 */
export class ShortStrings {
  /** For each slot, the two integers and then the number plus one. */
  private slots = new Int32Array(3 << 2);
  private bits = 2;
  /** The string last looked up. */
  private low = 0;
  private high = 0;

  /** The number remembered for a string, or -1. */
  find(text: string): number {
    if (!this.pack(text)) return -1;
    const { slots } = this;
    const at = this.home();
    return slots[at] === this.low && slots[at + 1] === this.high ? slots[at + 2]! - 1 : -1;
  }

  /** Numbers count up from 0, so the greatest also says how many slots are worth having. */
  remember(text: string, id: number): void {
    if (!this.pack(text)) return;
    if (this.bits < MAX_BITS && id >> (this.bits - 2) > 0) {
      this.bits = Math.min(MAX_BITS, 35 - Math.clz32(id));
      this.slots = new Int32Array(3 << this.bits);
    }
    const at = this.home();
    this.slots[at] = this.low;
    this.slots[at + 1] = this.high;
    this.slots[at + 2] = id + 1;
  }

  private pack(text: string): boolean {
    const { length } = text;
    if (length > MAX_LENGTH) return false;
    let low = 0;
    let high = 0;
    let all = 0;
    for (let i = 0; i < length; i++) {
      // Plus one, so that no character packs as the zero that stands for none.
      const unit = text.charCodeAt(i) + 1;
      all |= unit;
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | unit;
    }
    this.low = low;
    this.high = high;
    return all <= 0xff;
  }

  private home(): number {
    return 3 * (Math.imul(this.low ^ Math.imul(this.high, 0x85ebca6b), 0x9e3779b1) >>> (32 - this.bits));
  }
}
