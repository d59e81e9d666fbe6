// A search for shells makes discrete choices, so single passes are compared with the reference.
import { quadricPrototypes } from '../../src/algorithms/shells/quadrics/quadric.js';
import { templateOf } from '../../src/algorithms/shells/templates/built-in.js';
import { templatePrototypes, templateRecipe } from '../../src/algorithms/shells/templates/template.js';
import { createRandom } from '../../src/math/random.js';
import { createCancellationCheck } from '../../src/platform/cancellation.js';
import { withRows } from '../../src/rows/host-passes.js';
import { largestDifference } from './data.js';

const ROWS = 1501;
const random = createRandom(5);
const about = (length, reach) => Array.from({ length }, () => reach * (2 * random() - 1));
const etas = (clusters) => about(clusters, 0.002).map((value) => 0.003 + value);

function templates(given, clusters) {
  const [template] = templateOf(given);
  const poses = Array.from({ length: clusters }, () => ({
    center: about(2, 0.7),
    matrix: about(4, 0.1).map((value, at) => value + (at % 3 ? 0 : 0.3)),
  }));
  return [2, templateRecipe(template), templatePrototypes(template, poses, etas(clusters))];
}

function quadrics(features, clusters, rule) {
  const shells = Array.from({ length: clusters }, (_, i) => {
    const loose = about(features ** 2, i % 4 ? 1 : 0);
    const quadratic = loose.map((value, at) => value + loose[(at % features) * features + Math.floor(at / features)]);
    return { origin: about(features, 0.6), quadratic, linear: about(features, 1), constant: 0 };
  });
  return [
    features,
    { distance: 'quadric', rule, sums: 'monomials' },
    quadricPrototypes(shells, etas(clusters), rule.m ? undefined : shells.map(() => 0.8)),
  ];
}

const PASSES = {
  '300 ellipses': templates('circle', 300),
  '200 stars': templates('star', 200),
  'a template of points': templates(
    {
      points: [
        [0, 0],
        [1, 0],
        [0, 2],
        [3, 1],
      ],
    },
    7,
  ),
  'possibilistic conics': quadrics(2, 70, { name: 'banded' }),
  'fuzzy conics': quadrics(2, 5, { name: 'fuzzy', m: 2 }),
  'possibilistic quadrics': quadrics(3, 9, { name: 'banded' }),
  'fuzzy quadrics': quadrics(3, 4, { name: 'fuzzy', m: 1.6 }),
};

export const SHELL_PASSES = Object.entries(PASSES).map(([title, [features, recipe, prototypes]]) => ({
  title,
  recipe,
  prototypes,
  sample: {
    rows: ROWS,
    features,
    values: Float64Array.from(about(ROWS * features, 1)),
    weights: Float64Array.from(about(ROWS, 0.5), (value) => 1 + value),
  },
}));

function run({ sample, recipe, prototypes }, where) {
  const execution = { backend: 'webgpu', ...where, checkCancelled: createCancellationCheck() };
  return withRows(sample, prototypes.clusters, execution, async (session) => {
    const into = { labels: new Int32Array(ROWS), memberships: new Float32Array(ROWS * prototypes.clusters) };
    await session.assign(recipe, prototypes, into);
    return { ...into, ...(await session.sweep(recipe, prototypes)), backend: session.backend };
  });
}

const answers = new Map();

/** The names of what differs from the reference by more than its bound. */
export async function passFaults(pass, where) {
  if (!answers.has(pass)) answers.set(pass, await run(pass, { backend: 'reference' }));
  const expected = answers.get(pass);
  const ours = await run(pass, where);
  const mass = Math.max(...expected.tallies[0]);
  const talliesOf = ({ tallies }) => tallies.flatMap((tally) => [...tally]);
  const holds = {
    'the back end': ours.backend === (where.backend ?? 'webgpu'),
    'enough mass to compare': mass > 5,
    memberships: largestDifference(ours.memberships, expected.memberships) <= 1e-3,
    moments: largestDifference(ours.moments, expected.moments) <= 1e-4 * mass,
    tallies: largestDifference(talliesOf(ours), talliesOf(expected)) <= 1e-4 * mass,
  };
  return Object.keys(holds).filter((name) => !holds[name]);
}
