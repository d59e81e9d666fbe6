/** The start and the end of a call on some data. */

import type { Data } from '../data/matrix.js';
import type { ExecutionOptions } from '../engine/select.js';
import { createCancellationCheck } from '../platform/cancellation.js';
import { attachedRows } from './attached.js';
import { BufferRows } from './buffer-rows.js';
import { HostRows } from './host-rows.js';
import type { Call, Rows } from './rows.js';
/** The rows that the library has attached to some data, or else those of its form. `device` owns a `GPUBuffer`. */
export function rowsOf(data: Data, device?: GPUDevice): Rows {
  const isBuffer = typeof data === 'object' && data !== null && 'buffer' in data && 'rows' in data;
  return attachedRows(data) ?? (isBuffer ? new BufferRows(data, device) : new HostRows(data));
}

/** Runs a call in its turn, and then closes what it has deferred. */
export async function withCall<Result>(
  rows: Rows,
  options: ExecutionOptions & { signal?: AbortSignal },
  use: (call: Call) => Promise<Result>,
): Promise<Result> {
  // The turn is taken before anything is awaited, so that a `close` of the rows that follows the call waits for it.
  const deferred: (() => unknown)[] = [await rows.takeTurn(options.signal)];
  try {
    const checkCancelled = createCancellationCheck(options.signal);
    await checkCancelled();
    return await use({
      execution: { ...options, checkCancelled },
      warnings: [],
      defer: (close) => deferred.unshift(close),
    });
  } finally {
    for (const close of deferred) await close();
  }
}
