/** Node's timers are objects, where a browser's are numbers. */
type Callback = (...args: unknown[]) => void;
type Start = (callback: Callback, delay?: number, ...args: unknown[]) => unknown;

const { setTimeout, setInterval, clearTimeout } = globalThis;

/** Nothing keeps a worker alive or lets it end, so `ref` and `unref` have no work to do. */
class Timer {
  constructor(private readonly id: unknown) {}

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }

  valueOf(): unknown {
    return this.id;
  }
}

const starting =
  (start: Start): Start =>
  (...args) =>
    new Timer(start(...args));
const clear = (timer: Timer | undefined): void => clearTimeout(Number(timer));

export const timers = {
  setTimeout: starting(setTimeout),
  setInterval: starting(setInterval),
  setImmediate: (callback: Callback, ...args: unknown[]): unknown => new Timer(setTimeout(callback, 0, ...args)),
  clearTimeout: clear,
  clearInterval: clear,
  clearImmediate: clear,
};

const sleep = <T>(delay?: number, value?: T): Promise<T | undefined> =>
  new Promise((resume) => setTimeout(() => resume(value), delay));

export const timersPromises = {
  setTimeout: sleep,
  setImmediate: <T>(value?: T): Promise<T | undefined> => sleep(0, value),
};
