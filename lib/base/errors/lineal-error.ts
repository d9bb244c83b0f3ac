/** The base of every error that Lineal raises. Match on `code`: it is stable, and the message is not. */
export class LinealError extends Error {
  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    Object.defineProperty(this, "name", { value: new.target.name, writable: true, configurable: true });
  }
}

/** An argument or a setting is wrong, or the call is not allowed now. */
export class UsageError extends LinealError {}

/** A function captures a value that cannot travel to an executor. */
export class ClosureError extends LinealError {}

/** A record or a key is of a kind that cannot be stored, or stored bytes are damaged. */
export class SerializationError extends LinealError {}

/** Memory, disk or a configured limit ran out. */
export class LimitError extends LinealError {}

/** A file, an object store or a database could not be read or written. */
export class IOError extends LinealError {}

/** A value does not fit its schema, or an expression cannot be computed for it. */
export class DataError extends LinealError {}

/** A query names something that does not exist, mixes types, or uses an unsupported feature. */
export class AnalysisError extends LinealError {}

/** SQL text is not well formed. */
export class ParseError extends LinealError {}

/** A job was cancelled, or the scheduler could not finish it. */
export class JobError extends LinealError {}

/** A task failed on every attempt. `cause` is what the last attempt threw. */
export class TaskError extends LinealError {
  constructor(
    code: string,
    message: string,
    /** The partition that the task was computing. */
    readonly partition: number,
    options?: ErrorOptions,
  ) {
    super(code, message, options);
  }
}
