/** The classes of stage that can be stored, by the name that a stored model has for each. */
export type StageClass = new (params: never, learned: never) => object;

const classes = new Map<string, StageClass>();
const kinds = new Map<unknown, string>();

/** Each class calls this in a static block. The name is part of the stored format, so it never changes. */
export function register(kind: string, stage: StageClass): void {
  classes.set(kind, stage);
  kinds.set(stage, kind);
}

export const classOf = (kind: string): StageClass | undefined => classes.get(kind);

/** An instance of a subclass counts as one of the class that it extends. */
export function kindOf(value: object): string | undefined {
  for (let made: unknown = value.constructor; made; made = Object.getPrototypeOf(made))
    if (kinds.has(made)) return kinds.get(made);
  return undefined;
}
