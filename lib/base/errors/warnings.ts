export interface Warning {
  readonly code: string;
  readonly message: string;
}

const pending = new Map<string, Warning>();

/**
 * Warns from code that has no session at hand, on the driver or on an executor. The warning waits on this thread until
 * the task or the action ends, and a session reports each message once.
 */
export function warn(warning: Warning): void {
  pending.set(warning.message, warning);
}

export function takeWarnings(): Warning[] {
  const warnings = [...pending.values()];
  pending.clear();
  return warnings;
}
