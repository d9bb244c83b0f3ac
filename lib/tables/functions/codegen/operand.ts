/**
 * A computed value in generated code, as two pieces of source that are cheap to repeat and have no effects.
 * Keeping null apart from the value lets a double stay in a register.
 */
export interface Operand {
  /** Means nothing if `isNull` holds. */
  readonly value: string;
  readonly isNull: string;
}

/** The `isNull` of an operand that needs no check. */
export const NEVER = "false";

/** Source for the value itself, or null. */
export const orNull = ({ value, isNull }: Operand): string =>
  isNull === NEVER ? value : `(${isNull} ? null : ${value})`;

export const either = (a: string, b: string): string => (a === NEVER ? b : b === NEVER ? a : `${a} || ${b}`);

export const isTrue = ({ value, isNull }: Operand): string => (isNull === NEVER ? value : `!(${isNull}) && ${value}`);
