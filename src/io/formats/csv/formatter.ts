/** The thread that `csv-writer.ts` starts. It answers each batch with its bytes. */
import { parentPort, workerData } from 'node:worker_threads';
import { formatLines, type TextBatch } from './lines.js';

parentPort?.on('message', (batch: TextBatch) => {
  const bytes = formatLines(batch, workerData);
  parentPort?.postMessage(bytes, [bytes.buffer]);
});
