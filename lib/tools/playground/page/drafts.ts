/** What the student has typed, by address. It outlasts the tab if the browser allows that. */
const inMemory = new Map<string, string | undefined>();
const keyOf = (hash: string): string => `lineal-playground-1:${hash}`;

export function draftAt(hash: string): string | undefined {
  try {
    return inMemory.has(hash) ? inMemory.get(hash) : (localStorage.getItem(keyOf(hash)) ?? undefined);
  } catch {
    return undefined;
  }
}

export function keepDraft(hash: string, text: string | undefined): void {
  inMemory.set(hash, text);
  try {
    if (text === undefined) localStorage.removeItem(keyOf(hash));
    else localStorage.setItem(keyOf(hash), text);
  } catch {
    // Storage is full or forbidden, and the draft lasts as long as the tab.
  }
}
