/** What a process and its descendants have used. Only Linux says; elsewhere both figures are 0. */
import { readdirSync, readFileSync } from "node:fs";

const TICKS_PER_SECOND = 100;

export interface Usage {
  readonly cpuSeconds: number;
  /** The sum of each process's peak resident size. */
  readonly peakBytes: number;
}

export function usageOf(pid: number): Usage {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)!.split(" ");
    const ticks = fields.slice(11, 15).reduce((sum, field) => sum + Number(field), 0);
    const kilobytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0);
    return childrenOf(pid)
      .map(usageOf)
      .reduce((a, b) => ({ cpuSeconds: a.cpuSeconds + b.cpuSeconds, peakBytes: a.peakBytes + b.peakBytes }), {
        cpuSeconds: ticks / TICKS_PER_SECOND,
        peakBytes: kilobytes * 1024,
      });
  } catch {
    return { cpuSeconds: 0, peakBytes: 0 }; // It has just ended, or there is no /proc.
  }
}

function childrenOf(parent: number): number[] {
  const isChild = (pid: string): boolean => {
    try {
      return Number(readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)!.split(" ")[1]) === parent;
    } catch {
      return false;
    }
  };
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name) && isChild(name))
    .map(Number);
}
