import { platform } from '#platform';
import { asBytes } from '../../math/arrays.js';
import type { TempFile } from '../../platform/platform.js';
import type { Matrix } from '../matrix.js';

const PAGE_BYTES = 2 ** 20;

/** Bytes that are written once and read often: in memory up to a budget, and past it in a temporary file. */
export class ByteStore {
  size: number = 0;
  private readonly pages: Uint8Array[] = [];
  protected kept: number;
  private file: TempFile | undefined;

  constructor(budget: number) {
    this.kept = platform.openTempFile ? Math.floor(budget / PAGE_BYTES) * PAGE_BYTES : Number.POSITIVE_INFINITY;
  }

  async append(view: ArrayBufferView): Promise<void> {
    const bytes = asBytes(view);
    const start = this.size;
    this.size += bytes.length;
    const done = this.inPages(start, bytes, (page, part) => page.set(part));
    if (done === bytes.length) return;
    this.file ??= platform.openTempFile?.();
    await this.file?.write(bytes.subarray(done), start + done - this.kept);
  }

  async read(offset: number, into: ArrayBufferView): Promise<void> {
    const bytes = asBytes(into);
    const done = this.inPages(offset, bytes, (page, part) => part.set(page));
    if (done < bytes.length) await (this.file as TempFile).read(bytes.subarray(done), offset + done - this.kept);
  }

  close(): void {
    this.file?.close();
  }

  /** Pairs the start of `bytes` with the pages that it falls on, and says how many bytes those were. */
  private inPages(offset: number, bytes: Uint8Array, copy: (page: Uint8Array, part: Uint8Array) => void): number {
    let done = 0;
    while (done < bytes.length && offset + done < this.kept) {
      const index = Math.floor((offset + done) / PAGE_BYTES);
      const within = (offset + done) % PAGE_BYTES;
      const part = bytes.subarray(done, done + Math.min(PAGE_BYTES - within, this.kept - offset - done));
      this.pages[index] ??= new Uint8Array(PAGE_BYTES);
      copy(this.pages[index].subarray(within, within + part.length), part);
      done += part.length;
    }
    return done;
  }
}

/** Loads items 0, 1, … into two slots in turn, each while the one before is in use. */
export async function* readAhead<Item>(
  count: number,
  load: (index: number, slot: 0 | 1) => Promise<Item>,
): AsyncIterable<Item> {
  const start = (index: number): Promise<Item> | undefined => {
    const loading = index < count ? load(index, index % 2 === 0 ? 0 : 1) : undefined;
    // It may fail before anyone awaits it.
    loading?.catch(() => {});
    return loading;
  };
  let next = start(0);
  try {
    for (let index = 1; next; index++) {
      const item = await next;
      next = start(index);
      yield item;
    }
  } finally {
    await next?.catch(() => {});
  }
}

/** Rows of one width, in a `ByteStore`. They are f32 for as long as they come so, and f64 from then on. */
export class RowStore extends ByteStore {
  private cols: number = 1;
  /** The bytes at the start that are f32. */
  private narrow: number = 0;
  /** The first rows, in the arrays that they came in. */
  private readonly adopted: Matrix[] = [];

  add({ data, cols }: Matrix): Promise<void> {
    this.cols = cols;
    const isNarrow = data instanceof Float32Array && this.narrow === this.size;
    if (isNarrow) this.narrow += data.byteLength;
    return this.append(isNarrow || data instanceof Float64Array ? data : new Float64Array(data));
  }

  /** Adds rows whose array will not be reused, without a copy while the budget lasts. */
  async adopt(rows: Matrix): Promise<void> {
    if (this.size > 0 || rows.data.byteLength > this.kept) return this.add(rows);
    this.kept -= rows.data.byteLength;
    this.adopted.push(rows);
  }

  /** Reads the rows back. The chunks share two buffers. */
  async *chunks(): AsyncIterable<Matrix> {
    yield* this.adopted;
    yield* this.between(0, this.narrow, Float32Array);
    yield* this.between(this.narrow, this.size, Float64Array);
  }

  private async *between(
    start: number,
    end: number,
    Floats: typeof Float32Array | typeof Float64Array,
  ): AsyncIterable<Matrix> {
    const { cols } = this;
    const rowBytes = Floats.BYTES_PER_ELEMENT * cols;
    const total = (end - start) / rowBytes;
    const step = Math.max(1, Math.min(total, Math.floor(PAGE_BYTES / rowBytes)));
    const buffers = [new Floats(step * cols), new Floats(step * cols)];
    yield* readAhead(Math.ceil(total / step), async (index, slot) => {
      const rows = Math.min(step, total - index * step);
      const data = buffers[slot].subarray(0, rows * cols);
      await this.read(start + index * step * rowBytes, data);
      return { data, rows, cols };
    });
  }
}
