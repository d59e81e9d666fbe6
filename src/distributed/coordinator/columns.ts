/** The features of a distributed fit: what its shards agree on, and the categories of all of them. */
import { type Codebook, MAX_CATEGORIES } from '../../data/columns/codebook.js';
import type { Category } from '../../data/matrix.js';
import { type CountedColumn, chooseEncoding } from '../../data/transforms/encoding.js';
import { InputError, type Warning, warning } from '../../errors.js';
import { list } from '../../text.js';
import type { Results } from '../worker/shard-tasks.js';
import type { Pool } from './pool.js';

type Opened = Results['open'];

/** The names that only one of two lists has. */
function difference(a: readonly string[], b: readonly string[]): string[] {
  return [...a, ...b].filter((name) => a.includes(name) !== b.includes(name));
}

/** Has every shard read, and leaves out those without rows. */
async function openAll(pool: Pool): Promise<Opened[]> {
  const opened = await pool.each({ name: 'open' });
  const [{ path }] = pool.shards;
  pool.shards = pool.shards.filter((_, at) => opened[at]);
  if (pool.shards.length === 0) throw new InputError('no-rows', `Neither ${path} nor any other shard has rows.`);
  return opened.filter((shard) => shard !== null);
}

/** Has every shard read, checks that they agree, and fills the codebook. Gives the first shard's description. */
export async function openShards(pool: Pool, codebook: Codebook | undefined, warnings: Warning[]): Promise<Opened> {
  let opened = await openAll(pool);
  // A column that counts up from 0, say, looks like an ID only in the first piece. The whole file settles it.
  const doubtful = new Set(
    pool.shards.flatMap(({ path }, at) =>
      pool.shards[at - 1]?.path === path && difference(opened[at - 1].features, opened[at].features).length > 0
        ? [path]
        : [],
    ),
  );
  if (doubtful.size > 0) {
    pool.log(
      `The pieces of ${list([...doubtful])} differ in their columns of numbers, so one worker reads it whole. To keep it split, name the features`,
    );
    pool.join((path) => doubtful.has(path));
    opened = await openAll(pool);
  }
  const [first] = opened;
  const text =
    pool.source.read.encode === true
      ? first.columns.filter((name) => opened.some((shard) => shard.text.includes(name)))
      : [];
  for (const [at, shard] of opened.entries()) {
    for (const key of ['columns', 'features'] as const) {
      const odd = difference(first[key], shard[key]).filter((name) => key === 'columns' || !text.includes(name));
      if (odd.length === 0) continue;
      const [what, remedy] =
        key === 'columns' ? [key, 'Give all shards the same.'] : ['columns of numbers', 'Name the features.'];
      throw new InputError(
        'column-mismatch',
        `${pool.shards[0].path} and ${pool.shards[at].path} have different ${what}: only one has ${list(odd)}. ${remedy}`,
      );
    }
    pool.shards[at].digest = shard.digest;
    for (const [col, name] of first.features.entries())
      for (const value of shard.categories?.[shard.features.indexOf(name)] ?? []) codebook?.code(col, value);
  }
  warnings.push(...first.warnings.map(({ code, parts, details }) => warning(code, parts, details)));
  return { ...first, text };
}

function joinCounts(parts: readonly (CountedColumn | null)[]): CountedColumn | null {
  const counts = new Map<Category, number>();
  for (const part of parts) {
    if (!part) return null;
    for (const [at, category] of part.categories.entries())
      counts.set(category, (counts.get(category) ?? 0) + part.counts[at]);
  }
  return counts.size > MAX_CATEGORIES ? null : { categories: [...counts.keys()], counts: [...counts.values()] };
}

/** The option `encode`, from the counts of all shards. */
export async function encodeShards(
  pool: Pool,
  { features, text }: Opened,
  encode: true | readonly string[],
): Promise<ReturnType<typeof chooseEncoding>> {
  const columns = encode === true ? [...text] : [...new Set(encode)];
  const parts = (await pool.each({ name: 'count', columns })) as Results['count'][];
  const counted = columns.map((_, col) => joinCounts(parts.map((part) => part[col])));
  return chooseEncoding(
    columns,
    counted,
    features.filter((name) => !columns.includes(name)),
    encode,
    encode === true,
  );
}
