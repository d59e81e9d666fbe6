/** A job's files in a page: the one table that the user gave. Outputs are taken as downloads, and never written. */

import { damaged, InputError } from '../../src/errors.js';
import { memoryBytes } from '../../src/io/bytes.js';
import { openFormat } from '../../src/io/formats/registry.js';
import { openText } from '../../src/io/text.js';
import type { JobFiles } from '../../src/job/adapter.js';

const LARGEST_BYTES = 2 ** 28;

/** A file's bytes, unpacked if they are gzipped. */
export async function bytesOf(file: File): Promise<Uint8Array> {
  const tooLarge = new InputError('over-limit', `${file.name} is larger than 256 MB. The command line takes any size.`);
  if (file.size > LARGEST_BYTES) throw tooLarge;
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const reader = file.stream().pipeThrough(new DecompressionStream('gzip')).getReader();
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  for (let size = 0; size <= LARGEST_BYTES; size += pieces[pieces.length - 1].length) {
    const { value } = await reader.read().catch((error) => Promise.reject(damaged(file.name, 'gzip', error)));
    if (!value) return new Uint8Array(await new Blob(pieces).arrayBuffer());
    pieces.push(value);
  }
  throw tooLarge;
}

export function filesOf(contents: Uint8Array): JobFiles {
  return {
    open(path, options, budget) {
      const bytes = memoryBytes(path, contents);
      return openFormat(bytes, options, budget, (warnings) => openText(bytes, options.encoding, warnings));
    },
    watch: async () => async () => {},
    async checkOutputs() {},
    write: (path) => Promise.reject(new InputError('unwritable-file', `A page cannot write ${path}.`)),
  };
}
