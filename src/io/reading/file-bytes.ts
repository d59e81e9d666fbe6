/** The bytes of files and pipes, unpacked if they are gzipped. */

import { closeSync, createReadStream, fstatSync, openSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { damaged, InputError } from '../../errors.js';
import { asBytes } from '../../math/arrays.js';
import { closing } from '../../platform/closing.js';
import { fileProblem, readFully } from '../../platform/files.js';
import { pieces, READ_BYTES } from '../byte-pieces.js';
import { type ByteSource, slice, storedBytes } from '../bytes.js';
import { checkUnpacked } from '../limits.js';

/** Opens a file, or standard input for `-`. What cannot be read twice is kept, past `budget` on disk. */
export async function openBytes(path: string, budget: number): Promise<ByteSource> {
  const name = path === '-' ? 'standard input' : path;
  let raw: ByteSource;
  try {
    if (path === '-') raw = await keep(name, budget, (sink) => sink(process.stdin));
    else
      raw = (await stat(path)).isFile()
        ? openFile(path)
        : await keep(name, budget, (sink) => sink(createReadStream(path)));
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new InputError('unreadable-file', `Cannot read ${name}: ${fileProblem(error)}.`);
  }
  const [first, second] = await slice(raw, 0, Math.min(2, raw.size));
  return first === 0x1f && second === 0x8b ? gunzip(raw, budget).finally(raw.close) : raw;
}

export function openFile(name: string): ByteSource {
  const descriptor = openSync(name, 'r');
  const state = { open: true };
  const close = closing(state, closeSync.bind(null, descriptor));
  return {
    name,
    size: fstatSync(descriptor).size,
    descriptor: () => (state.open ? descriptor : undefined),
    async read(offset: number, into: ArrayBufferView): Promise<void> {
      const target = asBytes(into);
      if (state.open && (await readFully(descriptor, target, offset)) === target.length) return;
      throw new InputError('source-changed', `${name} was ${state.open ? 'shortened' : 'closed'} while it was in use.`);
    },
    close(): void {
      state.open = false;
      close();
    },
  };
}

type Sink = (source: AsyncIterable<Buffer>) => Promise<void>;

function keep(name: string, budget: number, fill: (sink: Sink) => Promise<void>): Promise<ByteSource> {
  return storedBytes(name, budget, (store) =>
    fill(async (source) => {
      for await (const piece of source) await store.append(piece);
    }),
  );
}

async function gunzip(raw: ByteSource, budget: number): Promise<ByteSource> {
  const unpack = createGunzip({ chunkSize: READ_BYTES / 4 });
  async function* bounded(source: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    let size = 0;
    for await (const piece of source) {
      size += piece.length;
      checkUnpacked(raw.name, unpack.bytesWritten, size);
      yield piece;
    }
  }
  let refusal: unknown;
  // A pipeline reports its own abort, and not what a late stage threw.
  const drain = (sink: Sink): Promise<void> =>
    pipeline(pieces(raw), unpack, (source) =>
      sink(bounded(source)).catch((error) => {
        refusal = error;
        throw error;
      }),
    );
  return keep(raw.name, budget, drain).catch((error) => {
    const cause = refusal ?? error;
    throw String(cause.code).startsWith('Z_') ? damaged(raw.name, 'gzip', cause) : cause;
  });
}
