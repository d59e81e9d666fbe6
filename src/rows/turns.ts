import { InputError } from '../errors.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import { createCancellationCheck } from '../platform/cancellation.js';
/** Lets the calls on loaded rows run one after another, since they share a back end. */
export class Turns {
  /** Ends when every call so far has. */
  private queue: Promise<void> = Promise.resolve();
  private signal: AbortSignal | undefined;
  private state: 'open' | 'closing' | 'ended' = 'open';

  /** Throws if the call whose turn it is has been cancelled. */
  readonly checkCancelled: CancellationCheck = createCancellationCheck({
    throwIfAborted: () => this.signal?.throwIfAborted(),
  });

  /** Waits for the calls before, and gives the function that ends this one's turn. The signal ends the wait. */
  async take(signal: AbortSignal | undefined): Promise<() => void> {
    if (this.state !== 'open') throw closed();
    signal?.throwIfAborted();
    const before = this.queue;
    let release = (): void => {};
    const ended = new Promise<void>((resolve) => {
      release = resolve;
    });
    this.queue = before.then(() => ended);
    await new Promise<void>((resolve, reject) => {
      const giveUp = (): void => {
        release();
        reject(signal?.reason);
      };
      signal?.addEventListener('abort', giveUp, { once: true });
      before.then(() => {
        signal?.removeEventListener('abort', giveUp);
        resolve();
      });
    });
    this.signal = signal;
    return () => {
      this.signal = undefined;
      release();
    };
  }

  /** Takes no more calls, and waits for those that it has. */
  async close(): Promise<void> {
    if (this.state === 'open') this.state = 'closing';
    await this.queue;
    this.state = 'ended';
  }

  refuseIfEnded(): void {
    if (this.state === 'ended') throw closed();
  }
}

function closed(): InputError {
  return new InputError('closed-data', 'These loaded rows have been closed. Call loadData again.');
}
