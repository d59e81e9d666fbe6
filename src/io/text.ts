import { isAscii, isUtf8 } from 'node:buffer';
import { optionError, type Warning, warning } from '../errors.js';
import { phrase, theOption } from '../phrase.js';
import { show } from '../text.js';
import { pieces } from './byte-pieces.js';
import { type ByteSource, slice } from './bytes.js';

/** Text that can be read more than once, in pieces. Every line ends in a line feed alone. */
export interface TextSource {
  name: string;
  /** The first piece or pieces: enough to tell the format by. */
  sample: string;
  /** Whether the sample is the whole text. */
  whole: boolean;
  pieces(): AsyncIterable<string>;
  /** Present if the text is that of a plain file, whose line feeds and quotes are single bytes. */
  plain?: { size: number; bytes(): AsyncIterable<Buffer>; between(from: number, to: number): TextSource['pieces'] };
}

const SAMPLE_CHARACTERS = 2 ** 18;
const LEGACY = 'windows-1252';

function byteOrder([first, second, third, fourth]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0 && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0 && third === 0)) return 'utf-16be';
  return undefined;
}

async function* decodeAs(source: AsyncIterable<Buffer>, encoding: string): AsyncIterable<string> {
  const decoder = new TextDecoder(encoding);
  for await (const piece of source) yield decoder.decode(piece, { stream: true });
  yield decoder.decode();
}

/** Decodes UTF-8, but for any word that is not. Those are taken for Windows-1252, wherever in the file they stand. */
async function* decodeUtf8(source: AsyncIterable<Buffer>, onLegacy: () => void): AsyncIterable<string> {
  const legacy = new TextDecoder(LEGACY);
  const decode = (whole: Buffer): string => {
    if (isAscii(whole)) return whole.toString('latin1');
    if (isUtf8(whole)) return whole.toString();
    onLegacy();
    return whole.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
      const word = Buffer.from(run, 'latin1');
      return isUtf8(word) ? word.toString() : legacy.decode(word, { stream: true });
    });
  };
  let rest: Buffer = Buffer.alloc(0);
  for await (const piece of source) {
    const joined = rest.length > 0 ? Buffer.concat([rest, piece]) : piece;
    // A character that the piece may have cut waits for the next.
    const lead = joined.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
    const end = lead < 0 ? joined.length : Math.max(0, joined.length - 3) + lead;
    rest = joined.subarray(end);
    yield decode(joined.subarray(0, end));
  }
  yield decode(rest);
}

async function* withPlainLineEnds(source: AsyncIterable<string>): AsyncIterable<string> {
  let before = '';
  for await (const piece of source) {
    if (piece === '') continue;
    const repeated = (before === '' && piece[0] === '\ufeff') || (before === '\r' && piece[0] === '\n');
    const text = repeated ? piece.slice(1) : piece;
    before = piece[piece.length - 1];
    yield text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
}

/** Gives the function that reads the text. `lead` is its first bytes. */
export function decodeText(
  name: string,
  source: () => AsyncIterable<Buffer>,
  lead: Uint8Array,
  given: string | undefined,
  warnings: Warning[],
): TextSource['pieces'] {
  const encoding = given ?? byteOrder(lead);
  try {
    new TextDecoder(encoding);
  } catch {
    throw optionError('encoding', encoding, `is ${show(encoding)}. Use a name such as windows-1251, gbk or shift_jis.`);
  }
  const onLegacy = (): void => {
    const message = phrase`${name} is not all UTF-8, and the rest is read as Windows-1252. If its text looks wrong, pass ${theOption('encoding')}.`;
    if (!warnings.some(({ code }) => code === 'assumed-encoding')) warnings.push(warning('assumed-encoding', message));
  };
  return () => withPlainLineEnds(encoding ? decodeAs(source(), encoding) : decodeUtf8(source(), onLegacy));
}

export async function openText(bytes: ByteSource, given: string | undefined, warnings: Warning[]): Promise<TextSource> {
  const { name } = bytes;
  const lead = await slice(bytes, 0, Math.min(4, bytes.size));
  const between = (from: number, to: number): TextSource['pieces'] =>
    decodeText(
      name,
      () => pieces({ ...bytes, size: to - from, read: (offset, into) => bytes.read(from + offset, into) }),
      lead,
      given,
      warnings,
    );
  const read = between(0, bytes.size);
  const plain =
    bytes.descriptor && !given && !byteOrder(lead)
      ? { size: bytes.size, bytes: () => pieces(bytes), between }
      : undefined;
  let sample = '';
  for await (const piece of read()) {
    // Very wide rows need more, to show a few lines. So do many comments at the top.
    const enough =
      sample.length >= SAMPLE_CHARACTERS / 2 &&
      (Number(sample.match(/\n[^!#]/g)?.length) >= 29 || sample.length > 32 * SAMPLE_CHARACTERS);
    if (enough) return { name, sample, whole: false, pieces: read, plain };
    sample += piece;
  }
  return { name, sample, whole: true, pieces: read };
}
