/** Notices a file that is rewritten while its rows are in use. Its old labels would be paired with its new rows. */

import type { BigIntStats } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Batch, Table } from '../table.js';
import { changedError } from '../table.js';

const statOf = (path: string): Promise<BigIntStats | null> => stat(path, { bigint: true }).catch(() => null);

/**
 * Notes the state of some files, and gives the function that throws once one differs. An open file keeps its contents
 * if its name goes to another one, or to none. So that is a change only if the files `areReopened`.
 */
export async function watchFiles(paths: readonly string[], areReopened: boolean): Promise<() => Promise<void>> {
  const before = await Promise.all(paths.map(statOf));
  return async () => {
    for (const [at, now] of (await Promise.all(paths.map(statOf))).entries()) {
      const then = before[at];
      if (!then?.isFile()) continue;
      const isRewritten = now?.size !== then.size || now.mtimeNs !== then.mtimeNs;
      if (now?.ino === then.ino ? isRewritten : areReopened) throw changedError(paths[at]);
    }
  };
}

/** A table whose readings begin and end with a check. A change may also show as damage, and is then named instead. */
export function checkedBy(check: () => Promise<void>, table: Table): Table {
  async function* batches(wanted?: readonly number[]): AsyncIterable<Batch> {
    await check();
    try {
      yield* table.batches(wanted);
    } finally {
      await check();
    }
  }
  return { ...table, batches };
}
