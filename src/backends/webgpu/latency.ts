/** How many of the latest waits count. */
const KEPT = 7;
/** The longest latency that is believed, in milliseconds. A longer wait was for work, or for a shader to compile. */
const LONGEST_MS = 150;
/** The latency from which a second submit is kept in flight, in milliseconds. */
const SLOW_MS = 25;

/** What a wait for a device costs however little the work: 100 ms in Firefox, and about 1 ms elsewhere. */
export class Latency {
  /** The median of the latest waits for little work, in milliseconds. */
  ms: number = 0;
  private readonly waits: number[] = [];

  get isSlow(): boolean {
    return this.ms >= SLOW_MS;
  }

  note(waitMs: number): void {
    const { waits } = this;
    if (waits.push(waitMs) > KEPT) waits.shift();
    this.ms = Math.min(LONGEST_MS, [...waits].sort((a, b) => a - b)[(waits.length - 1) >> 1]);
  }
}
