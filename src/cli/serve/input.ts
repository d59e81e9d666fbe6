/** Standard input, read into the caller's own arrays. A large array is filled by the system, with no copy. */

import { fstatSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { InputError } from '../../errors.js';

const STANDARD_INPUT = 0;
const STAGE_BYTES = 2 ** 16;
/** The most bytes that one reading asks the system for. */
const MOST_BYTES = 2 ** 30;

interface Reading {
  /** The part of the caller's array that is still empty. */
  rest: Uint8Array;
  settle(isFull: boolean): void;
}

export class StandardInput {
  private readonly socket: Socket;
  /** Small messages arrive here, and `staged` is the part that nobody has asked for yet. */
  private readonly stage: Uint8Array = new Uint8Array(STAGE_BYTES);
  private staged: Uint8Array = new Uint8Array(0);
  private reading: Reading | undefined;
  private hasEnded: boolean = false;

  constructor() {
    const kind = fstatSync(STANDARD_INPUT);
    if (!kind.isFIFO() && !kind.isSocket() && process.platform !== 'win32')
      throw new InputError('invalid-message', 'serve is for programs, and its standard input must be a pipe.');
    const onread = {
      buffer: (): Uint8Array => {
        const rest = this.reading?.rest;
        return rest && rest.length >= STAGE_BYTES ? rest.subarray(0, MOST_BYTES) : this.stage;
      },
      callback: (length: number, buffer: Uint8Array): boolean => this.receive(length, buffer),
    };
    this.socket = new Socket({ fd: STANDARD_INPUT, readable: true, writable: false, onread } as SocketConstructorOpts);
    const end = (): void => {
      this.hasEnded = true;
      this.deliver();
    };
    this.socket.on('end', end).on('error', end);
  }

  /** Fills an array. It gives false if the input ends first. */
  read(into: Uint8Array): Promise<boolean> {
    return new Promise((settle) => {
      this.reading = { rest: into, settle };
      this.deliver();
      if (this.staged.length === 0) this.socket.resume();
    });
  }

  /** Gives whether there is room for more. */
  private receive(length: number, buffer: Uint8Array): boolean {
    if (buffer === this.stage) this.staged = buffer.subarray(0, length);
    else if (this.reading) this.reading.rest = this.reading.rest.subarray(length);
    this.deliver();
    return this.staged.length === 0;
  }

  private deliver(): void {
    const { reading, staged } = this;
    if (!reading) return;
    const length = Math.min(staged.length, reading.rest.length);
    reading.rest.set(staged.subarray(0, length));
    reading.rest = reading.rest.subarray(length);
    this.staged = staged.subarray(length);
    if (reading.rest.length > 0 && !this.hasEnded) return;
    this.reading = undefined;
    reading.settle(reading.rest.length === 0);
  }
}
