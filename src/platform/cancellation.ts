import { platform } from '#platform';

/** A check that is awaited between pieces of work. It throws the signal's reason once the job is cancelled. */
export type CancellationCheck = () => Promise<void>;

const LONGEST_BUSY_MS = 30;

/** A check that also lets timers and events run now and then, since they are what abort a signal. */
export function createCancellationCheck(signal?: Pick<AbortSignal, 'throwIfAborted'>): CancellationCheck {
  let rested = performance.now();
  return async (): Promise<void> => {
    if (performance.now() - rested > LONGEST_BUSY_MS) {
      await platform.nextTask();
      rested = performance.now();
    }
    signal?.throwIfAborted();
  };
}
