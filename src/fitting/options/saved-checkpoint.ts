/** The file of a checkpoint. Its format bears on the plan of a fit, so it is read before anything else. */

import { platform } from '#platform';
import { InputError, optionError } from '../../errors.js';
import { Checksum } from '../../math/checksum.js';
import type { Phrase } from '../../phrase.js';
import { phrase } from '../../phrase.js';

/** The versions have the same fields, but their fits make other runs. See `searchOfFormat`. */
export const CHECKPOINT_VERSION = 3;

export interface SavedRun {
  iterations: number;
  converged: boolean;
  clusters: number;
  centers: number[];
  metric: number[];
  scalars: number[][];
  shift?: number;
  /** The memory of an extrapolation in the middle of a cycle. Each list is f64 in base 64. */
  memory?: { objective: number; iterates: { centers: string; move: string; products?: number[] }[] };
}

interface Contents {
  /** A checksum of the rows and their weights. */
  data: string;
  options: Record<string, unknown>;
  runs: SavedRun[];
}

export interface SavedCheckpoint {
  version: number;
  contents: Contents;
}

/** `fault` completes "The checkpoint a.json …". */
export function refuseCheckpoint(path: string, code: string, fault: string | Phrase): InputError {
  return new InputError(
    code,
    phrase`The checkpoint ${path} ${fault}. Remove it to start afresh, or name another file.`,
    {
      option: 'checkpoint',
      value: path,
    },
  );
}

export function digestOf(contents: Contents): string {
  return String(new Checksum().addJson(contents));
}

/** The checkpoint in a file, or null if there is no such file yet. */
export async function readSavedCheckpoint(path: string): Promise<SavedCheckpoint | null> {
  if (!platform.readWhole) throw optionError('checkpoint', path, 'needs files, and so Node.');
  const text = await platform.readWhole(path);
  if (text === null) return null;
  let saved: { checkpointVersion?: number; digest?: string; contents?: Contents } | null = null;
  try {
    saved = JSON.parse(text);
  } catch {
    // Refused below, like anything else that is no checkpoint.
  }
  const { checkpointVersion: version = 1, digest, contents } = saved ?? {};
  if (version > CHECKPOINT_VERSION) throw refuseCheckpoint(path, 'newer-format', 'is from a later release');
  if (!contents || digest !== digestOf(contents))
    throw refuseCheckpoint(path, 'invalid-checkpoint', 'is damaged, or is not a checkpoint');
  return { version, contents };
}
