/** The zip archives that hold workbooks and NumPy's arrays. zip.js unpacks them, and checks each entry's checksum. */
import { type FileEntry, Reader, ZipReader } from '@zip.js/zip.js';
import { damaged, InputError } from '../../../errors.js';
import { type ByteSource, slice } from '../../bytes.js';
import { checkUnpacked, MAX_ARCHIVE_ENTRIES, overLimit } from '../../limits.js';

export interface ArchiveEntry {
  path: string;
  /** The entry's unpacked bytes, as the archive declares them. `unpack` gives no more. */
  size: number;
  unpack(take: (piece: Uint8Array) => void | Promise<void>): Promise<void>;
}

class SourceReader extends Reader<ByteSource> {
  constructor(private readonly bytes: ByteSource) {
    super(bytes);
    this.size = bytes.size;
  }

  override readUint8Array(start: number, length: number): Promise<Uint8Array> {
    return slice(this.bytes, start, Math.min(this.size, start + length));
  }
}

function entryOf(name: string, entry: FileEntry): ArchiveEntry {
  const { filename: path, compressedSize, uncompressedSize: size } = entry;
  return {
    path,
    size,
    async unpack(take): Promise<void> {
      if (entry.encrypted) throw new InputError('unsupported-file', `${name} has a password. Save it without one.`);
      checkUnpacked(name, compressedSize, size);
      let left: number = size;
      let refusal: unknown;
      const write = async (piece: Uint8Array): Promise<void> => {
        left -= piece.length;
        if (left < 0) throw new Error(`${path} is longer than it says`);
        try {
          await take(piece);
        } catch (error) {
          refusal = error;
          throw error;
        }
      };
      await entry
        .getData(new WritableStream({ write }))
        .catch((error) => Promise.reject(refusal ?? damaged(name, 'a zip archive', error)));
    },
  };
}

export async function listArchive(bytes: ByteSource): Promise<ArchiveEntry[]> {
  const reader = new ZipReader(new SourceReader(bytes), { useWebWorkers: false, checkSignature: true });
  const entries: ArchiveEntry[] = [];
  try {
    for await (const entry of reader.getEntriesGenerator()) {
      if (!entry.directory && entries.push(entryOf(bytes.name, entry)) > MAX_ARCHIVE_ENTRIES)
        throw overLimit(bytes.name, `holds over ${MAX_ARCHIVE_ENTRIES} files`, 'Save the table by itself');
    }
  } catch (error) {
    throw damaged(bytes.name, 'a zip archive', error);
  }
  return entries;
}
