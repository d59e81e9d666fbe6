/** The thread that `columnar.ts` starts. */
import { once } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { asBytes } from '../../data/store.js';
import { InputError, messageOf } from '../../errors.js';
import type { ByteSource } from '../bytes.js';
import type { DecoderMessage, Task } from './columnar.js';

const { format, name, size, wanted }: Task = workerData;
const port = parentPort as MessagePort;

let latest: Promise<unknown> = Promise.resolve();

/**
 * Sends a message to the main thread, and waits for its answer. One goes at a time, so that each answer is the right
 * one's.
 */
function ask(report: DecoderMessage): Promise<ArrayBuffer> {
  const answer = latest.then(async (): Promise<ArrayBuffer> => {
    port.postMessage(report);
    return (await once(port, 'message'))[0];
  });
  latest = answer.catch(() => {});
  return answer;
}

const bytes: ByteSource = {
  name,
  size,
  read: async (offset, into) =>
    asBytes(into).set(new Uint8Array(await ask({ read: [offset, offset + into.byteLength] }))),
  close(): void {},
};

try {
  const { decode } = await (format === 'Parquet' ? import('./parquet.js') : import('./arrow.js'));
  for await (const item of decode(bytes, wanted)) await ask({ item });
  await ask({});
} catch (error) {
  await ask({ code: error instanceof InputError ? error.code : undefined, message: messageOf(error) });
}
