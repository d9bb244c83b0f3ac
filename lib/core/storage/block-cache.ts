import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { LinealError } from "../../base/errors/lineal-error.js";
import { DiskBlock, EncodedBlock, type MemoryBlock, ObjectBlock } from "./block.js";
import { watch, type Watch } from "./fingerprint.js";
import type { Evictable, MemoryBudget, Workspace } from "./memory.js";
import type { StorageLevel } from "./storage-level.js";

type Batches = Iterable<unknown[]> | AsyncIterable<unknown[]>;
type DropReason = "evicted" | "mutated" | "corrupt" | "removed";

export type BlockChange = { readonly block: string } & (
  | { readonly kind: "stored"; readonly where: "memory" | "disk"; readonly bytes: number; readonly records: number }
  | { readonly kind: "dropped"; readonly reason: DropReason }
);

interface Entry {
  readonly level: StorageLevel;
  readonly records: number;
  readonly content: MemoryBlock | DiskBlock;
  /** Present once a user's function has been given the stored objects themselves. */
  watch?: Watch;
}

/** Whose code a task runs: only Lineal's, also functions that do nothing but read fields, or any at all. */
export type Reader = "lineal" | "onlyReads" | "anyCode";

const allowsDisk = (level: StorageLevel): boolean => level.includes("DISK");
const newMemoryBlock = (level: StorageLevel): MemoryBlock =>
  level.endsWith("SER") ? new EncodedBlock() : new ObjectBlock();
/** Names that differ only in their final number are partitions of one RDD. */
const rddOf = (block: string): string => block.replace(/\d+$/, "");

/**
 * One executor's persisted partitions. The least recently used leave memory first, for disk where their level allows.
 * As in Spark, a partition never evicts one of its own RDD: a scan of an RDD too large to fit would then never hit.
 */
export class BlockCache implements Evictable {
  memoryBytes = 0;
  /** Checking for a change reads every record, so it is done only after a reader that could have made one. */
  reader: Reader = "anyCode";
  /** In order of last use. */
  private readonly entries = new Map<string, Entry>();
  private readonly handedOut = new Set<string>();

  constructor(
    private readonly budget: MemoryBudget,
    private readonly scratchDir: string,
    private readonly onChange: (change: BlockChange) => void,
  ) {
    budget.cache = this;
  }

  /** Stores a partition if its level has room for it, and gives all its records either way, to be read once. */
  async put(block: string, level: StorageLevel, batches: Batches, workspace: Workspace): Promise<Batches> {
    const source = Symbol.asyncIterator in batches ? batches[Symbol.asyncIterator]() : batches[Symbol.iterator]();
    let content = level === "DISK_ONLY" ? this.newDiskBlock() : newMemoryBlock(level);
    let records = 0;
    let held = 0;
    try {
      for (let step = await source.next(); !step.done; step = await source.next()) {
        records += step.value.length;
        content.append(step.value);
        if (content instanceof DiskBlock) continue;
        if (this.makeRoom(content.bytes - held, block)) held = content.bytes;
        else if (!allowsDisk(level)) return resume(content.drain(), source);
        else {
          const overflow = content;
          overflow.writeTo((content = this.newDiskBlock()).file);
          this.budget.release(held);
          held = 0;
        }
      }
      if (content instanceof DiskBlock) content.file.close();
    } catch (error) {
      if (content instanceof DiskBlock) content.discard();
      await source.return?.();
      throw error;
    } finally {
      this.budget.release(held);
    }
    if (content instanceof DiskBlock && level !== "DISK_ONLY") workspace.spilledBytes += content.bytes;
    return this.handOut(block, this.store(block, level, records, content));
  }

  /** A block's records, to be read once. A damaged disk block is dropped, and throws CORRUPT_BLOCK as it is read. */
  get(block: string): Iterable<unknown[]> | undefined {
    const entry = this.intact(block);
    return entry && this.handOut(block, entry);
  }

  /** Drops the blocks that were changed by those who read them since the last call. */
  verify(): void {
    for (const block of this.handedOut) this.intact(block);
    this.handedOut.clear();
  }

  remove(block: string): void {
    this.drop(block, "removed");
  }

  close(): void {
    for (const block of this.entries.keys()) this.forget(block);
  }

  evict(bytes: number, spared?: string): void {
    const target = this.memoryBytes - bytes;
    for (const [block] of this.evictable(spared)) {
      if (this.memoryBytes <= target) return;
      const entry = this.intact(block);
      if (entry && !(allowsDisk(entry.level) && this.moveToDisk(block, entry))) this.drop(block, "evicted");
    }
  }

  private evictable(spared: string | undefined): [string, Entry][] {
    return [...this.entries].filter(
      ([block, { content }]) => !(content instanceof DiskBlock) && rddOf(block) !== spared,
    );
  }

  private makeRoom(bytes: number, block: string): boolean {
    if (this.budget.take(bytes)) return true;
    const lacking = this.budget.used + bytes - this.budget.limit;
    const available = this.evictable(rddOf(block)).reduce((sum, [, { content }]) => sum + content.bytes, 0);
    if (available >= lacking) this.evict(lacking, rddOf(block));
    return this.budget.take(bytes);
  }

  private moveToDisk(block: string, { level, records, content }: Entry): boolean {
    const disk = this.newDiskBlock();
    try {
      (content as MemoryBlock).writeTo(disk.file); // Only blocks in memory are evictable.
      disk.file.close();
    } catch (error) {
      // A full disk or an unstorable record is no fault of the task that wants the memory, and lineage has the block.
      disk.discard();
      if (error instanceof LinealError) return false;
      throw error;
    }
    this.store(block, level, records, disk);
    return true;
  }

  private store(block: string, level: StorageLevel, records: number, content: MemoryBlock | DiskBlock): Entry {
    this.forget(block);
    const onDisk = content instanceof DiskBlock;
    const entry = { level, records, content };
    this.entries.set(block, entry);
    if (!onDisk) {
      this.budget.take(content.bytes); // Held until a moment ago, so it is free.
      this.memoryBytes += content.bytes;
    }
    this.onChange({ block, kind: "stored", where: onDisk ? "disk" : "memory", bytes: content.bytes, records });
    return entry;
  }

  private handOut(block: string, entry: Entry): Iterable<unknown[]> {
    this.entries.delete(block);
    this.entries.set(block, entry);
    const exposed = this.reader !== "lineal" && !(entry.content instanceof DiskBlock) && entry.content.exposed;
    if (exposed) {
      entry.watch ??= watch(exposed);
      if (this.reader === "anyCode" || !entry.watch.isData) this.handedOut.add(block);
    }
    return entry.content.read(() => this.entries.get(block) === entry && this.drop(block, "corrupt"));
  }

  /** The entry, unless it is missing or has been changed, in which case it is dropped. */
  private intact(block: string): Entry | undefined {
    const entry = this.entries.get(block);
    if (!this.handedOut.has(block) || !entry?.watch?.hasChanged()) return entry;
    this.drop(block, "mutated");
    this.dropSharers();
    return undefined;
  }

  /** Another block may hold the very objects that were changed, as when both an RDD and a filter of it are cached. */
  private dropSharers(): void {
    for (const [block, { content, watch }] of this.entries) {
      if (content instanceof DiskBlock || !content.exposed) continue;
      if (!watch) this.drop(block, "evicted");
      else if (watch.hasChanged()) this.drop(block, "mutated");
    }
  }

  private drop(block: string, reason: DropReason): void {
    if (this.forget(block)) this.onChange({ block, kind: "dropped", reason });
  }

  private forget(block: string): boolean {
    const content = this.entries.get(block)?.content;
    if (content instanceof DiskBlock) content.discard();
    else if (content) {
      this.memoryBytes -= content.bytes;
      this.budget.release(content.bytes);
    }
    return this.entries.delete(block);
  }

  private newDiskBlock(): DiskBlock {
    return new DiskBlock(join(this.scratchDir, `block-${randomUUID()}`));
  }
}

/** The batches already taken from a source, and then the rest of it. */
async function* resume(
  taken: Iterable<unknown[]>,
  rest: Iterator<unknown[]> | AsyncIterator<unknown[]>,
): AsyncGenerator<unknown[], void> {
  try {
    yield* taken;
    for (let step = await rest.next(); !step.done; step = await rest.next()) yield step.value;
  } finally {
    await rest.return?.();
  }
}
