/** What the commands that read a table share. */

import type { Command } from 'commander';
import { loadModel } from '../algorithms/registry.js';
import { InputError, messageOf } from '../errors.js';
import { FILE_OPTIONS } from '../io/options.js';
import { type FileData, tableOf } from '../io/reading/read.js';
import { WRITE_OPTIONS } from '../io/writing/labelled-table.js';
import type { Model } from '../model/model.js';
import { readBytes, readWhole } from '../platform/files.js';
import { addOptionFlags, collect, columnNames } from './flags.js';

export const FILE_HELP =
  'CSV, JSON, GeoJSON, Parquet, Arrow, .xlsx, ARFF, .npy, .npz or a folder of parts; - is standard input';
export const OUT_HELP =
  'write the rows with their clusters and memberships: .csv, .tsv, .json, .jsonl, .geojson, .parquet or .npy';

/** Adds the flags that say what `--out` holds. */
export function addOutputFlags(command: Command): void {
  command.option('--keep <a,b>', `${WRITE_OPTIONS.keep.help}; '' keeps none`, collect);
  addOptionFlags(command, { top: WRITE_OPTIONS.top, distances: WRITE_OPTIONS.distances });
}

/** The columns of `--keep`, where an empty one keeps none. */
export function keptNames(lists: readonly string[] | undefined, data: FileData): string[] | undefined {
  return columnNames(lists?.filter(Boolean), tableOf(data).columns);
}

export function addFileFlags(command: Command): void {
  command.optionsGroup('Options for reading a file, whose layout is otherwise worked out:');
  addOptionFlags(command, FILE_OPTIONS);
  command.option('--no-header', 'the first row is data');
}

/** The parsed JSON of a saved model, stream or template. Undefined if there is no such file. */
export async function readJson(path: string, kind: string, remedy: string): Promise<unknown> {
  const text = await readWhole(path);
  try {
    return text === null ? undefined : JSON.parse(text);
  } catch (error) {
    throw new InputError(`invalid-${kind}`, `${path} is not a saved ${kind} (${messageOf(error)}). ${remedy}.`);
  }
}

/** The parsed JSON of a file that must be there. */
export async function requireJson(path: string, kind: string, remedy: string): Promise<unknown> {
  const parsed = await readJson(path, kind, remedy);
  if (parsed === undefined) throw new InputError('unreadable-file', `Cannot read ${path}: there is no such file.`);
  return parsed;
}

/** Opens a model's file. `remedy` ends the message for a file that holds none. */
export async function readModel(path: string, remedy: string): Promise<Model> {
  if (/\.npz$/i.test(path)) return loadModel(await readBytes(path));
  return loadModel(await requireJson(path === '-' ? '/dev/stdin' : path, 'model', remedy));
}
