/**
 * The page's end of its worker. Work that does not end when it is cancelled, as on a damaged file, is ended by force.
 */

import { type Remote, wrap } from 'comlink';
import type { Answer } from './messages.js';
import type { Api } from './worker.js';

/** How long work may go on after it was cancelled. */
const PATIENCE_MS = 5000;

function startWorker(): Worker {
  return new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
}

export class Link {
  private worker: Worker = startWorker();
  private api: Remote<Api> = wrap(this.worker);
  /** For each call that is under way, what ends it. */
  private readonly pending: Set<() => void> = new Set();

  /** `onRestart` is told when a new worker has taken over, which has no data. */
  constructor(private readonly onRestart: () => void) {}

  ask<Value>(call: (api: Remote<Api>) => Promise<Answer<Value>>): Promise<Answer<Value>> {
    return new Promise((resolve, reject) => {
      const end = (): void => resolve({ isCancelled: true });
      this.pending.add(end);
      call(this.api)
        .then(resolve, reject)
        .finally(() => this.pending.delete(end));
    });
  }

  cancel(): void {
    const waiting = [...this.pending];
    this.api.cancel();
    setTimeout(() => waiting.some((end) => this.pending.has(end)) && this.restart(), PATIENCE_MS);
  }

  private restart(): void {
    this.worker.terminate();
    this.worker = startWorker();
    this.api = wrap(this.worker);
    for (const end of this.pending) end();
    this.pending.clear();
    this.onRestart();
  }
}
