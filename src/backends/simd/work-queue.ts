/** Blocks of work in one of the memories. */
export interface Batch {
  bank: number;
}

/** A thread's instance of some kernels, on one memory. */
export interface Runner<Own extends Batch> {
  run(batch: Own, block: number, thread: number): unknown;
}

export interface WorkerSetup {
  module: WebAssembly.Module;
  memories: WebAssembly.Memory[];
  buffer: ArrayBufferLike;
  thread: number;
}

// Tickets count blocks over all batches and are never reused, so a thread that wakes late cannot take a stale one.
const NEXT = 0;
const END = 1;
const DONE = 2;
const FIRST = 3;
const LENGTH = 4;
const CLOSED = 5;
const WORDS = 6;
const TEXT_BYTES = 4096;

/** Shared memory on which the main thread posts a batch of blocks, and from which every thread takes them. */
export class WorkQueue<Own extends Batch> {
  static readonly bytes: number = 4 * WORDS + TEXT_BYTES;
  private readonly words: Int32Array;
  private readonly text: Uint8Array;
  private posted: { first: number; batch: Own } | null = null;

  constructor(buffer: ArrayBufferLike) {
    this.words = new Int32Array(buffer, 0, WORDS);
    this.text = new Uint8Array(buffer, 4 * WORDS);
  }

  /** Offers a batch to all threads. The batch before must be finished. */
  post(batch: Own, blocks: number): void {
    const { words } = this;
    const encoded = new TextEncoder().encode(JSON.stringify(batch));
    this.text.set(encoded);
    words[LENGTH] = encoded.length;
    words[FIRST] = words[END];
    this.posted = { first: words[FIRST], batch };
    Atomics.add(words, END, blocks);
    Atomics.notify(words, END);
  }

  /** Runs blocks until none is left to take. */
  work(kernels: readonly Runner<Own>[], thread: number): void {
    const { words } = this;
    for (
      let ticket = Atomics.load(words, NEXT);
      ticket < Atomics.load(words, END);
      ticket = Atomics.load(words, NEXT)
    ) {
      if (Atomics.compareExchange(words, NEXT, ticket, ticket + 1) !== ticket) continue;
      if (this.posted?.first !== words[FIRST]) {
        const batch: Own = JSON.parse(new TextDecoder().decode(this.text.slice(0, words[LENGTH])));
        this.posted = { first: words[FIRST], batch };
      }
      const { first, batch } = this.posted;
      kernels[batch.bank].run(batch, ticket - first, thread);
      Atomics.add(words, DONE, 1);
    }
  }

  finished(): boolean {
    return Atomics.load(this.words, DONE) === Atomics.load(this.words, END);
  }

  /** Blocks the thread while there is nothing to take. False once the queue is closed. */
  sleep(): boolean {
    const isOpen = (): boolean => Atomics.load(this.words, CLOSED) === 0;
    if (isOpen()) Atomics.wait(this.words, END, Atomics.load(this.words, NEXT));
    return isOpen();
  }

  /** Wakes the threads to leave. A browser takes seconds to stop one that sleeps. */
  close(): void {
    Atomics.store(this.words, CLOSED, 1);
    Atomics.notify(this.words, END);
  }
}

/** A worker's whole life. */
export function serve<Own extends Batch>(
  { module, memories, buffer, thread }: WorkerSetup,
  Kernel: new (module: WebAssembly.Module, memory: WebAssembly.Memory) => Runner<Own>,
): void {
  const kernels = memories.map((memory) => new Kernel(module, memory));
  const queue = new WorkQueue<Own>(buffer);
  do queue.work(kernels, thread);
  while (queue.sleep());
}
