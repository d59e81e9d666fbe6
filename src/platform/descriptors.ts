/** Writing to the descriptors that a process was started with, such as its standard output. */

import { fstatSync, writeSync } from 'node:fs';
import { Writable } from 'node:stream';

const STANDARD_OUTPUT = 1;

/** The descriptor that a path stands for, if it names one. Opening such a path anew would cut its file short. */
export function descriptorOf(path: string): number | undefined {
  const named = { '-': STANDARD_OUTPUT, '/dev/stdout': STANDARD_OUTPUT, '/dev/stderr': 2 };
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return number ? Number(number) : Object.entries(named).find(([name]) => name === path)?.[1];
}

export function isStandardOutput(path: string | undefined): boolean {
  return path !== undefined && descriptorOf(path) === STANDARD_OUTPUT;
}

/** A stream that writes all that it is given, or fails. Node's own takes a short write to a file for a whole one. */
export function completeWriter(descriptor: number): Writable {
  return new Writable({
    write(bytes: Buffer, _, done): void {
      try {
        for (let at = 0; at < bytes.length; ) at += writeSync(descriptor, bytes, at);
      } catch (error) {
        done(error as Error);
        return;
      }
      done();
    },
  });
}

let standard: Writable | undefined;

/** The stream of standard output. Everything that the package prints goes through it. */
export function standardOutput(): Writable {
  standard ??= fstatSync(STANDARD_OUTPUT).isFile() ? completeWriter(STANDARD_OUTPUT) : process.stdout;
  return standard;
}

/** Whether a write failed only because its reader has left, as `head` does. Then nothing is lost. */
export function hasReaderLeft(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'EPIPE';
}
