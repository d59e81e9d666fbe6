import { phraseOf } from '../../src/errors.js';
import type { Notice, Remedy } from '../messages.js';

/** A warning, or anything thrown, with each option that it names once. */
export function noticeOf(diagnostic: unknown): Notice {
  const parts = phraseOf(diagnostic);
  const remedies = new Map<string, Remedy>();
  for (const part of parts) {
    if (typeof part === 'string' || part.option === undefined) continue;
    remedies.set(part.option, { option: part.option, setTo: part.setTo ?? remedies.get(part.option)?.setTo });
  }
  return { message: Object(diagnostic).message ?? String(diagnostic), remedies: [...remedies.values()] };
}
