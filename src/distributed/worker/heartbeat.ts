/** The thread that says a worker is alive. It goes on while the main thread is blocked, and stops with the process. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { connect, type Endpoint } from '../transport/connection.js';
import { BEAT_MS, Presence } from '../transport/presence.js';
import type { RedisFault } from '../transport/redis-errors.js';
import { delay } from '../transport/timing.js';

/** What the thread reports after each beat. */
export interface Beat {
  fault: RedisFault | null;
  time: number;
}

const { endpoint, worker }: { endpoint: Endpoint; worker: string } = workerData;
const presence = new Presence(await connect(endpoint), endpoint);
for (;;) {
  (parentPort as MessagePort).postMessage({ fault: await presence.beat(worker), time: Date.now() } satisfies Beat);
  await delay(BEAT_MS);
}
