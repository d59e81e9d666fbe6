import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { TextBatch } from './lines.js';

/** A thread that formats batches in the order that it gets them. */
export class Formatter {
  private readonly worker: Worker;
  private readonly waiting: { resolve(bytes: Uint8Array): void; reject(error: Error): void }[] = [];

  constructor(delimiter: string) {
    this.worker = new Worker(createRequire(import.meta.url).resolve('#formatter'), {
      workerData: delimiter,
      execArgv: [],
    })
      .on('message', (bytes) => this.waiting.shift()?.resolve(bytes))
      .on('error', (error) => {
        for (const { reject } of this.waiting.splice(0)) reject(error);
      });
  }

  format(batch: TextBatch): Promise<Uint8Array> {
    const buffers = batch.groups.map((group) => ('text' in group ? group.ends : group.values).buffer as ArrayBuffer);
    this.worker.postMessage(batch, buffers);
    const bytes = new Promise<Uint8Array>((resolve, reject) => this.waiting.push({ resolve, reject }));
    // It may fail before anyone awaits it.
    bytes.catch(() => {});
    return bytes;
  }

  close(): Promise<unknown> {
    return this.worker.terminate();
  }
}
