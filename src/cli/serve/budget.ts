/** The memory that all calls share. */

/** The share for the arrays that calls have sent. An array past that waits in a temporary file. */
const ARRAYS = 1 / 4;
/** The share for the small call that may run beside a large one. */
const SMALL_CALL = 1 / 16;
const LEAST_BYTES = 2 ** 16;
/** Fresh memory takes longer to get than to fill. So that of one large array is kept a while, for the next call. */
const SPARE = { bytes: 2 ** 24, ms: 10000 };

/** Calls of one size take turns, since each uses every core. So a small prediction never waits for a fit. */
export type Lane = 'small' | 'large';

export class MemoryBudget {
  private held: number = 0;
  private spare: ArrayBuffer | null = null;
  private readonly expiry: NodeJS.Timeout = setTimeout(() => {
    this.spare = null;
  }, SPARE.ms).unref();
  private readonly turns: Record<Lane, Promise<unknown>> = { small: Promise.resolve(), large: Promise.resolve() };

  constructor(private readonly limit: number) {}

  /** Memory for an array, with so many bytes or somewhat more. Null if there is no room. */
  take(bytes: number): ArrayBuffer | null {
    const spare = bytes >= SPARE.bytes ? this.spare : null;
    const suits = spare !== null && spare.byteLength >= bytes && spare.byteLength <= 2 * bytes;
    if (spare) this.spare = null;
    if (this.held + (suits ? spare.byteLength : bytes) > ARRAYS * this.limit) return null;
    const buffer = suits ? spare : new ArrayBuffer(bytes);
    this.held += buffer.byteLength;
    return buffer;
  }

  /** Takes back memory that nothing reads any more. */
  release(buffer: ArrayBuffer): void {
    this.held -= buffer.byteLength;
    if (buffer.byteLength < SPARE.bytes) return;
    this.spare = buffer;
    this.expiry.refresh();
  }

  /** Runs some work in its turn, with the bytes that it may use. Cancelling it ends the wait at once. */
  async inTurn<Result>(lane: Lane, signal: AbortSignal, work: (bytes: number) => Promise<Result>): Promise<Result> {
    const before = this.turns[lane];
    const cancelled = new Promise((resolve) => signal.addEventListener('abort', resolve));
    const running = Promise.race([before, cancelled]).then(() => {
      signal.throwIfAborted();
      const share = lane === 'small' ? SMALL_CALL : 1 - ARRAYS - SMALL_CALL;
      return work(Math.max(LEAST_BYTES, Math.floor(share * this.limit)));
    });
    this.turns[lane] = Promise.allSettled([before, running]).then(() => {});
    return running;
  }
}
