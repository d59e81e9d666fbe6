// Many algorithms ask the same of a back end. A short fit of each case shows which recipes and updates it brings.
import { KernelSweeper } from '../../src/algorithms/kernel/feature-space/sweeper.js';
import { fit } from '../../src/index.js';
import { HostRows } from '../../src/rows/host-rows.js';
import { CASES, EVERY_KIND } from './cases.js';
import { blobs } from './data.js';

/** Exponents of 2 have code of their own. */
const recipeOf = ({ distance, rule: { name, m = 2, eta = 2 }, sums }) =>
  `${distance} ${name}${m === 2 ? '' : ' m'}${eta === 2 ? '' : ' eta'} ${sums}`;

const updateOf = (update) => update.shaders?.map(({ name }) => name).join('+') ?? 'host';

/** Makes a sweeper note the last that it is asked for, and gives the function that ends that. */
function listen(sweeper, space, parts) {
  const { sweep, loop } = sweeper;
  sweeper.sweep = function (recipe, prototypes) {
    parts.recipe = `${space} ${recipeOf(recipe)}`;
    return sweep.call(this, recipe, prototypes);
  };
  sweeper.loop = async function (plan) {
    parts.update = updateOf(plan.update);
    return (await loop?.call(this, plan)) ?? null;
  };
  return () => Object.assign(sweeper, { sweep, loop });
}

async function partsOf({ name, options, adapt }) {
  const parts = { recipe: 'none', update: 'host' };
  const { open } = HostRows.prototype;
  const restore = listen(KernelSweeper.prototype, 'kernel', parts);
  HostRows.prototype.open = async function (...given) {
    const session = await open.apply(this, given);
    listen(session, 'plain', parts);
    return session;
  };
  const data = adapt(blobs(120, 2, 3).data);
  await fit(name, data, { ...options, init: data.slice(0, 3), maxIterations: 1, backend: 'reference' });
  HostRows.prototype.open = open;
  restore();
  return parts;
}

const seen = new Set();
const isNew = (text) => !seen.has(text) && Boolean(seen.add(text));

/**
 * The cases that ask of a back end what no earlier case does: a recipe, an update after it, or an option's own path.
 * `hasNewSweep` says that its distance and sums are new too. `parts` names its recipe's parts and its update's shaders.
 */
export const DISTINCT = [];
for (const one of [...new Set([...EVERY_KIND, ...CASES])].sort((a, b) => a.rowByRow - b.rowByRow)) {
  const { recipe, update } = await partsOf(one);
  const hasNewRecipe = isNew(recipe);
  const hasNewSweep = isNew(recipe.replace(/^(\w+ \w+) .* /, '$1 '));
  const hasNewUpdate = isNew(`${recipe} ${update}`);
  if (hasNewUpdate || one.title !== one.name)
    DISTINCT.push({ ...one, recipe, hasNewRecipe, hasNewSweep, parts: `${recipe} ${update}`.split(/[ +]/) });
}
