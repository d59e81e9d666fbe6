import { allAlgorithms, findAlgorithm } from '../../src/algorithms/registry.js';

const squash = (value) => 1 / (1 + Math.exp(-value));
const eachValue = (map) => (rows) => rows.map((row) => row.flatMap(map));

/** What turns points into the rows that an algorithm or a metric takes. All others take points, which are lengths. */
const ADAPT = {
  ifpcm: eachValue((value) => [squash(value), 0.8 * squash(-value)]),
  ivifpcm: eachValue((value) => [0.7 * squash(value), squash(value), 0.5 * squash(-value), 0.8 * squash(-value)]),
  categories: eachValue((value) => [-1, 0, 1].map((edge) => (value < edge ? 'low' : 'high'))),
  counts: eachValue((value) => [20 * squash(value), 20 * squash(-value)]),
};

/** Options that take an algorithm down another path. */
const VARIANTS = [
  ['kmeans', { metric: 'hellinger' }],
  ['fcm', { metric: 'kl' }],
  ['entropy-fcm', { clusterSizes: true }],
  ['competitive', { mode: 'batch' }],
  ['sequential', { m: 2 }],
  ['pfcm', { m: 1.5, eta: 3, a: 2, b: 0.5 }],
  ['fpcm', { m: 1.5, eta: 3 }],
  ['kernel-fcm', { kernel: 'linear', landmarks: 8 }],
  ['kernel-kmeans', { kernel: 'polynomial' }],
  ['kernel-fcm', { kernel: 'neighbors', neighbors: 100 }],
  ['kernel-sequential', { m: 2 }],
  ['one-class-pcm', { connect: true, rejectRate: 0.05 }],
  ['spc', { covariance: 'diagonal' }],
  // Given centers select another variant of these three, so their default one has to be named.
  ['epcm', { bounded: true }],
  ['wfcs', { damping: findAlgorithm('wfcs').options.damping.default }],
  ['fkmawcw', { scatterFloor: findAlgorithm('fkmawcw').options.scatterFloor.default }],
];

export const WITHOUT_SHELLS = allAlgorithms().filter(({ tags }) => !tags.findsShapes);

/** Every algorithm with its defaults, and then the variants. Shells need other data, and have cases of their own. */
export const CASES = [...WITHOUT_SHELLS.map(({ name }) => [name, {}]), ...VARIANTS].map(([name, options]) => {
  const { tags } = findAlgorithm(name);
  const categorical = tags.input === 'categories';
  const adapt = ADAPT[options.metric ? 'counts' : categorical ? 'categories' : name];
  return {
    name,
    options,
    tags,
    title: [name, ...Object.entries(options).map((entry) => entry.join('='))].join(' '),
    adapt: adapt ?? ((rows) => rows),
    lengths: !adapt && options.kernel !== 'polynomial',
    rowByRow: tags.stepsAfterEachRow && options.mode !== 'batch',
    /** Whether a pass compares all pairs of rows. */
    quadratic: 'kernel' in findAlgorithm(name).options && !options.landmarks,
    categorical,
    /** How many clusters it makes of three. */
    found: name === 'one-class-pcm' && !options.connect ? 1 : 3,
  };
});

export const named = (...titles) => titles.map((title) => CASES.find((one) => one.title === title));

/** Between them, these have every kind of sweep, distance and sum. */
export const EVERY_KIND = named(
  'kmeans',
  'fcm metric=kl',
  'pfcm',
  'epcm',
  'gustafson-kessel',
  'wfcs',
  'rdvwkfc',
  'kernel-fcm',
  'kernel-kmeans kernel=polynomial',
  'fuzzy-kmodes',
);
