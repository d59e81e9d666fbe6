/** The thread that `columnar.ts` starts. It decodes one file after another. */
import { once } from 'node:events';
import { readSync } from 'node:fs';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { InputError, messageOf } from '../../../errors.js';
import { asBytes } from '../../../math/arrays.js';
import type { ByteSource } from '../../bytes.js';
import type { Block, Schema } from './blocks.js';
import { decodeHere } from './decode.js';
import type { DecoderMessage, Task } from './decoder-thread.js';

const port = parentPort as MessagePort;

let latest: Promise<unknown> = Promise.resolve();

/**
 * Sends a message to the main thread, and waits for its answer. One goes at a time, so that each answer is the right
 * one's.
 */
function ask<Answer>(report: DecoderMessage, moved: ArrayBuffer[] = []): Promise<Answer> {
  const answer = latest.then(async (): Promise<Answer> => {
    port.postMessage(report, moved);
    return (await once(port, 'message'))[0];
  });
  latest = answer.catch(() => {});
  return answer;
}

function bytesOf({ name, size, descriptor, bytesRead }: Task): ByteSource {
  async function read(offset: number, into: ArrayBufferView): Promise<void> {
    const target = asBytes(into);
    bytesRead[0] += target.length;
    if (descriptor === undefined)
      return target.set(new Uint8Array(await ask<ArrayBuffer>({ read: [offset, offset + target.length] })));
    for (let done = 0, more = 0; done < target.length; done += more) {
      more = readSync(descriptor, target, done, target.length - done, offset + done);
      if (more === 0) throw new InputError('source-changed', `${name} was shortened while it was in use.`);
    }
  }
  return { name, size, read, close(): void {} };
}

/** The large arrays of an item that this thread has no more use for. */
function buffersOf(item: Schema | Block): ArrayBuffer[] {
  const columns = 'columns' in item ? item.columns : [];
  return columns.flatMap((column) => (column && 'offsets' in column ? [column.values.buffer as ArrayBuffer] : []));
}

for (let [task]: Task[] = await once(port, 'message'); ; ) {
  let end: DecoderMessage = {};
  try {
    for await (const item of decodeHere(bytesOf(task), task.format, task.wanted, task.piece))
      if (!(await ask<boolean>({ item }, buffersOf(item)))) break;
  } catch (error) {
    end = { code: error instanceof InputError ? error.code : undefined, message: messageOf(error) };
  }
  task = await ask<Task>(end);
}
