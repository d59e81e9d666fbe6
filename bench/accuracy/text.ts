/** Topics of short documents, from their text alone. */

import { join } from 'node:path';
import { agreement, fcm } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import type { Check } from './check.js';

export async function* text(folder: string): AsyncIterable<Check> {
  const data = await readTable(join(folder, 'data/text/banking77-train.csv'), { text: 'text', truth: 'class' });
  const model = await fcm(data, { text: 'text', clusters: 77 });
  data.close();
  yield { name: 'fcm on the text of Banking77: ARI', ours: agreement(model, data.truth ?? []).ari, must: ['≥', 0.21] };
}
