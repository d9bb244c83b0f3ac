/** In place of Node's cache of compiled code. The platform's loader has every file at hand already. */
export const requireQuickly = (): void => undefined;
