import type { TextSource } from './text.js';

const PIECE = 2 ** 20;

/** Text that is in memory. Its lines must end in a line feed alone. */
export function memoryText(name: string, text: string): TextSource {
  async function* pieces(): AsyncIterable<string> {
    for (let at = 0; at < text.length; at += PIECE) yield text.slice(at, at + PIECE);
  }
  return { name, sample: text.slice(0, PIECE), whole: text.length <= PIECE, pieces };
}
