/**
 * How a worker shares its memory among all its shards. The first ones to ask stay on a back end.
 * The others take turns: each is loaded for its pass, from disk, and gives way to the next.
 */
import { platform } from '#platform';
import { bytesOf } from '../../data/memory.js';

/** The shares of the limit. The rest is for reading, and for what the collector has yet to free. */
const SHARES = { parsed: 1 / 8, resident: 3 / 8, passing: 1 / 8 };
/** The memory for each feature with which rows from disk give the same bits as rows in memory. */
const LEAST_FEATURE_BYTES = 2 ** 19;

type Use = 'parsed' | 'resident';

export class WorkerMemory {
  readonly limit: number;
  private readonly taken: Map<object, Partial<Record<Use, number>>> = new Map();
  private passing: { holder: object; unload(): Promise<void> } | undefined;

  constructor(limit: number | string | undefined) {
    this.limit = bytesOf(limit ?? platform.memoryBytes);
  }

  /** The bytes that are still free for a use. */
  free(use: Use): number {
    let left = SHARES[use] * this.limit;
    for (const own of this.taken.values()) left -= own[use] ?? 0;
    return Math.max(0, left);
  }

  /** Notes how many bytes a holder has for a use. */
  set(holder: object, use: Use, bytes: number): void {
    this.taken.set(holder, { ...this.taken.get(holder), [use]: bytes });
  }

  /** Unloads the shard whose turn it was, and gives the memory limit for the next one's back end. */
  async takeTurn(holder: object, features: number, unload: () => Promise<void>): Promise<number> {
    if (this.passing?.holder !== holder) await this.passing?.unload();
    this.passing = { holder, unload };
    return this.passingLimit(features);
  }

  /** A back end keeps up to half of its limit in memory. */
  passingLimit(features: number): number {
    return Math.max(2 * SHARES.passing * this.limit, LEAST_FEATURE_BYTES * (features + 1));
  }

  release(holder: object): void {
    this.taken.delete(holder);
    if (this.passing?.holder === holder) this.passing = undefined;
  }
}
