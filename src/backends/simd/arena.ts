import { aligned, reserve } from './memory.js';

/** Hands out a memory from some address on. Growing it makes earlier views stale. */
export class Arena {
  next: number;

  constructor(
    private readonly memory: WebAssembly.Memory,
    free: number,
  ) {
    this.next = aligned(free);
  }

  take(bytes: number): number {
    const address = this.next;
    this.next += aligned(bytes);
    reserve(this.memory, this.next);
    return address;
  }

  view<List>(
    Type: new (buffer: ArrayBuffer, address: number, length: number) => List,
    address: number,
    length: number,
  ): List {
    return new Type(this.memory.buffer, address, length);
  }

  zeros(bytes: number): number {
    const address = this.take(bytes);
    this.view(Uint8Array, address, bytes).fill(0);
    return address;
  }

  /** Takes room for whole numbers or addresses, and writes them. */
  words(values: ArrayLike<number>): number {
    const address = this.take(4 * values.length);
    this.view(Uint32Array, address, values.length).set(values);
    return address;
  }

  floats(values: ArrayLike<number>): number {
    const address = this.take(4 * values.length);
    this.view(Float32Array, address, values.length).set(values);
    return address;
  }
}
