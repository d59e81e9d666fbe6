/** The bounds that spare a hard sweep most distances, and change no result. See kernels/hard/bounds.ts. */

import { asBytes } from '../../math/arrays.js';
import type { MemoryBank } from './bank.js';
import { aligned, ROWS_ADDRESS, reserve } from './memory.js';
import type { Task } from './task.js';

/** The centers that share a bound. */
const GROUP = 8;

/** The clusters and the features from which on the bounds save more than their upkeep costs. */
const LEAST_CLUSTERS = 48;
const LEAST_FEATURES = 64;

/** The most memory for the bounds, as a share of that of the rows. */
export const BOUNDS_SHARE = 0.25;

/** The bounds of the rows of a session, which lie in each bank after its rows. */
export class Bounds {
  /** Where each bank's bounds begin. */
  readonly addresses: number[];
  /** The centers that the bounds hold for, as f32 has them. Undefined during a pass, which may be cut short. */
  private last: Float32Array | undefined;

  constructor(private readonly banks: readonly MemoryBank[]) {
    this.addresses = banks.map(({ free }) => free);
  }

  /** Whether a task is one that the bounds speed up. */
  static suits({ parts, shape: { clusters, features } }: Task): boolean {
    const fits = 1 + Math.ceil(clusters / GROUP) <= BOUNDS_SHARE * features;
    return parts[0] === 'nearestByCodes' && clusters >= LEAST_CLUSTERS && features >= LEAST_FEATURES && fits;
  }

  /** Gives the task that uses the bounds. `finish` must follow once it has run. */
  begin(task: Task): Task {
    const { clusters, features, columns } = task.shape;
    const { last } = this;
    const drifts = new Float32Array(Math.ceil(clusters / GROUP));
    const centers = new Float32Array(task.prototypes.centers);
    if (last?.length !== centers.length) this.reset((1 + drifts.length) / columns);
    else {
      for (let cluster = 0; cluster < clusters; cluster++) {
        let squared = 0;
        for (let at = cluster * features; at < (cluster + 1) * features; at++) squared += (centers[at] - last[at]) ** 2;
        const group = Math.floor(cluster / GROUP);
        drifts[group] = Math.max(drifts[group], (1 + 1e-6) * Math.sqrt(squared));
      }
    }
    this.last = undefined;
    const given = task.centerTables as Float32Array;
    const centerTables = new Float32Array(given.length + drifts.length);
    // Copied as bytes, since the codes among them are no numbers.
    asBytes(centerTables).set(asBytes(given));
    centerTables.set(drifts, given.length);
    return { ...task, parts: ['nearestByBounds', task.parts[1], task.parts[2]], centerTables };
  }

  finish({ prototypes }: Task): void {
    this.last = new Float32Array(prototypes.centers);
  }

  /** Makes room for bounds of 0, which take this share of the bytes of the rows. */
  private reset(share: number): void {
    for (const [index, bank] of this.banks.entries()) {
      const address = this.addresses[index];
      const bytes = Math.round((address - ROWS_ADDRESS) * share);
      bank.free = address + aligned(bytes);
      reserve(bank.memory, bank.free);
      new Uint8Array(bank.memory.buffer, address, bytes).fill(0);
    }
  }
}
