import { allAlgorithms, findAlgorithm } from '../../src/algorithms/registry.js';
import { SHELLS } from '../../src/algorithms/shells/common/representation.js';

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
];

export const WITHOUT_SHELLS = allAlgorithms().filter(({ representation }) => representation !== SHELLS);

/** Every algorithm with its defaults, and then the variants. Shells need other data, and have cases of their own. */
export const CASES = [...WITHOUT_SHELLS.map(({ name }) => [name, {}]), ...VARIANTS].map(([name, options]) => {
  const categorical = ['fuzzy-kmodes', 'fkmawcw'].includes(name);
  const adapt = ADAPT[options.metric ? 'counts' : categorical ? 'categories' : name];
  return {
    name,
    options,
    title: [name, ...Object.entries(options).map((entry) => entry.join('='))].join(' '),
    adapt: adapt ?? ((rows) => rows),
    lengths: !adapt && options.kernel !== 'polynomial',
    rowByRow: /sequential|competitive/.test(name) && !options.mode,
    /** Whether a pass compares all pairs of rows. */
    quadratic: 'kernel' in findAlgorithm(name).options && !options.landmarks,
    categorical,
    /** Whether it sees each row once, in order. */
    onePass: name === 'spc',
    finds: findAlgorithm(name).findsClusters === true,
    /** How many clusters it makes of three. */
    found: name === 'one-class-pcm' && !options.connect ? 1 : 3,
  };
});
