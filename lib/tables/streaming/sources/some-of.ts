const SHOWN = 10;

/** The first few items of a list, for a message. */
export const someOf = (items: readonly string[]): string =>
  items.slice(0, SHOWN).join(", ") + (items.length > SHOWN ? ` and ${items.length - SHOWN} more` : "");
