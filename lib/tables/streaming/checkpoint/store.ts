/** A flat folder of small texts, which only the running query writes. A name has no `/`, and does not begin with `.`. */
export interface Store {
  read(name: string): Promise<string | undefined>;
  /** All or nothing, and durable once it resolves. It replaces a text of the same name. */
  write(name: string, text: string): Promise<void>;
  /** In no particular order. */
  list(): Promise<string[]>;
  /** Does nothing if there is no such text. */
  remove(name: string): Promise<void>;
}
