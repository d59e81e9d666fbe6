/** Files in Node: temporary ones that cannot be left behind, and lasting ones that cannot be left half written. */

import {
  closeSync,
  createReadStream,
  createWriteStream,
  fstatSync,
  mkdtempSync,
  openSync,
  read,
  rmSync,
  write,
} from 'node:fs';
import { open, readFile, realpath, rename, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { DeviceError, InputError, messageOf } from '../errors.js';
import { closing } from './closing.js';
import { completeWriter, descriptorOf, hasReaderLeft, isStandardOutput, standardOutput } from './descriptors.js';
import type { Pieces, TempFile } from './platform.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it has reached the limit on the size of a file',
};

export function fileProblem(error: unknown): string {
  return REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

/** Fills `into`, unless the file ends first. Gives the number of bytes read. */
export async function readFully(descriptor: number, into: Uint8Array, position: number): Promise<number> {
  let done = 0;
  for (let last = 1; last > 0 && done < into.length; done += last) {
    last = (await promisify(read)(descriptor, into, done, Math.min(into.length - done, 2 ** 30), position + done))
      .bytesRead;
  }
  return done;
}

function spillError(cause: unknown): DeviceError {
  const fault = `Cannot keep rows in ${tmpdir()}: ${fileProblem(cause)}.`;
  return new DeviceError('spill-failed', fault, 'Set TMPDIR to a folder with room.', cause);
}

/** The file and its folder lose their names at once, so the system frees them however the process ends. */
export function openTempFile(): TempFile {
  let folder: string;
  let descriptor: number;
  try {
    folder = mkdtempSync(join(tmpdir(), 'softmeans-'));
    descriptor = openSync(join(folder, 'rows'), 'w+', 0o600);
  } catch (error) {
    throw spillError(error);
  }
  const remove = (): void => {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // Windows may keep the folder while its file is open. It is tried again after closing.
    }
  };
  remove();
  let isOpen = true;
  const release = (): void => {
    isOpen = false;
    closeSync(descriptor);
    remove();
  };
  return tempFile(descriptor, () => isOpen, release);
}

function tempFile(descriptor: number, isOpen: () => boolean, release: () => void): TempFile {
  const file: TempFile = {
    async write(bytes: Uint8Array, position: number): Promise<void> {
      for (let done = 0; done < bytes.length; ) {
        const writing = promisify(write)(descriptor, bytes, done, bytes.length - done, position + done);
        done += (await writing.catch((error) => Promise.reject(spillError(error)))).bytesWritten;
      }
    },
    async read(into: Uint8Array, position: number): Promise<void> {
      if (!isOpen() || (await readFully(descriptor, into, position)) < into.length)
        throw spillError('they are no longer there');
    },
    close: () => close(),
  };
  const close = closing(file, release);
  return file;
}

/** The file that a path leads to, through any links. */
export function realFile(path: string): Promise<string> {
  return realpath(path).catch(() => resolve(path));
}

/** The error for a failure while writing. One that did not come from the system is given back as it is. */
export function writeError(name: string, error: unknown): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const fault = `Cannot write ${name}: ${fileProblem(error)}.`;
  return new DeviceError('write-failed', fault, 'Make room, or name another file.', error);
}

/** Writes to a descriptor from where it stands, so that a file which was opened for appending is appended to. */
async function writeThrough(path: string, descriptor: number, pieces: Pieces): Promise<void> {
  const isStandard = isStandardOutput(path);
  try {
    const isFile = fstatSync(descriptor).isFile();
    const other = (): Writable => (isFile ? completeWriter(descriptor) : createWriteStream(path));
    await pipeline(pieces, isStandard ? standardOutput() : other(), { end: !isStandard });
  } catch (error) {
    if (!hasReaderLeft(error)) throw writeError(isStandard ? 'standard output' : path, error);
  }
}

let drafts = 0;

/** Writes a file whole or not at all: beside it first, and then over it. A device or a pipe is simply written to. */
export async function writeWhole(path: string, pieces: Pieces): Promise<void> {
  const descriptor = descriptorOf(path);
  if (descriptor !== undefined) return writeThrough(path, descriptor, pieces);
  const existing = await stat(path).catch(() => null);
  const direct = existing !== null && !existing.isFile();
  const file = await realFile(path);
  const draft = join(dirname(file), `.${basename(file)}.${process.pid}-${drafts++}.tmp`);
  const discard = (): void => rmSync(draft, { force: true });
  process.once('exit', discard);
  try {
    if (direct) return await pipeline(pieces, createWriteStream(path));
    // A stream opens its file later, which may be after a failure has discarded it.
    await pipeline(pieces, createWriteStream(draft, { fd: openSync(draft, 'w', existing?.mode) }));
    // Without this, a power cut could keep the new name and lose the new contents.
    const written = await open(draft, 'r+');
    await written.sync().finally(() => written.close());
    await rename(draft, file);
  } catch (error) {
    if (!direct) discard();
    throw writeError(path, error);
  } finally {
    process.off('exit', discard);
  }
}

/** Models and checkpoints are read as one string, and a string ends near 512 MB. */
const LARGEST_JSON_BYTES = 500 * 2 ** 20;

/** The text of a file, or null if there is no such file. */
export async function readWhole(path: string): Promise<string | null> {
  try {
    if ((await stat(path)).size > LARGEST_JSON_BYTES) throw new Error('it is larger than the limit of 500 MB');
    const bytes = await readFile(path);
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
    throw new InputError('unreadable-file', `Cannot read ${path}: ${fileProblem(error)}.`);
  }
}

/** A whole file, which may be larger than the 2 GB that `readFile` takes. */
export function readBytes(path: string): Promise<Uint8Array> {
  return buffer(createReadStream(path)).catch((error) => {
    throw new InputError('unreadable-file', `Cannot read ${path}: ${fileProblem(error)}.`);
  });
}
