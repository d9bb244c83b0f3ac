export declare class RDD<T> {
  collect(): Promise<T[]>;
}
