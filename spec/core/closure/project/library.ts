import { basename } from "node:path";

const PREFIX = "item-";
export const label = (n: number) => basename(`/some/where/${PREFIX}${n}`);

export function isEven(n: number): boolean {
  return n === 0 || isOdd(n - 1);
}
function isOdd(n: number): boolean {
  return n !== 0 && isEven(n - 1);
}

let table: number[] | undefined;
export const getTable = () => (table ??= [10, 20, 30, 40]);

export const neverShipped = Promise.resolve();

const UNIT = "cm";
export class Shape {
  static sides = 0;
  size: number;
  constructor(size: number) {
    this.size = size;
  }
  get area() {
    return this.size ** 2;
  }
  describe() {
    return `${this.area} ${UNIT}`;
  }
}

export class Triangle extends Shape {
  static override sides = 3;
  static of(size: number) {
    return new this(size);
  }
  override describe() {
    return `${Triangle.sides} sides, ${super.describe()}`;
  }
  *[Symbol.iterator]() {
    yield this.size;
  }
}

export function explode(n: number): number {
  const limit = 2;
  if (n > limit) throw new RangeError(`${n} is too large`); // The line that errors must name.
  return n;
}
