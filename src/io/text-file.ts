import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { InputError, messageOf } from '../errors.js';

/** Text that can be read more than once, in pieces. */
export interface TextFile {
  name: string;
  encoding: string;
  pieces(): AsyncIterable<string>;
}

type Bytes = () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

const PIECE_BYTES = 2 ** 18;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

export function fileProblem(error: unknown): string {
  return REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

/** Opens a file, or standard input for `-`. */
export async function openText(path: string): Promise<TextFile> {
  const name = path === '-' ? 'standard input' : path;
  try {
    const bytes = await openBytes(path);
    const encoding = await detectEncoding(bytes);
    return { name, encoding, pieces: () => decode(bytes, encoding, false) };
  } catch (error) {
    throw new InputError('unreadable-file', `Cannot read ${name}: ${fileProblem(error)}.`);
  }
}

async function openBytes(path: string): Promise<Bytes> {
  if (path !== '-' && (await stat(path)).isFile()) return () => createReadStream(path, { highWaterMark: PIECE_BYTES });
  // A pipe can be read only once, so it is kept.
  const whole = await (path === '-' ? buffer(process.stdin) : readFile(path));
  return function* (): Iterable<Uint8Array> {
    for (let at = 0; at < whole.length; at += PIECE_BYTES) yield whole.subarray(at, at + PIECE_BYTES);
  };
}

async function detectEncoding(bytes: Bytes): Promise<string> {
  for await (const [first, second] of bytes()) {
    if (first === 0xff && second === 0xfe) return 'utf-16le';
    if (first === 0xfe && second === 0xff) return 'utf-16be';
    break;
  }
  try {
    for await (const _ of decode(bytes, 'utf-8', true));
    return 'utf-8';
  } catch (error) {
    if (error instanceof TypeError) return 'windows-1252';
    throw error;
  }
}

async function* decode(bytes: Bytes, encoding: string, fatal: boolean): AsyncIterable<string> {
  const decoder = new TextDecoder(encoding, { fatal });
  for await (const piece of bytes()) yield decoder.decode(piece, { stream: true });
  yield decoder.decode();
}
