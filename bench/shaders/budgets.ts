/** What a kernel may take. Each check gives its faults, as sentences. */

import type { Figures } from './machine-code.js';
import type { Traffic } from './traffic.js';
import type { Headline } from './workloads.js';

/** Apple's GPUs give an invocation no more. */
const MOST_REGISTERS = 128;
const FEWEST_WORKGROUPS = 256;
/** The most of a row's clusters that one invocation reads from the plane. */
const MOST_CLUSTERS_READ = 64;
/** The least share of multiply-adds in the inner loops of a plain sweep, from so many features and clusters on. */
const MULTIPLY_ADDS = { share: 0.75, features: 32, clusters: 8 };

/** The kernels that do little for each row, or nothing. Any other must fill a GPU. */
const LIGHT =
  /^(sweep-totals|center-lengths|update|converge|product-totals|export-labels|raw\/gather|extrapolate\/\w+|expansion\/(update|targets|lengths|project))$/;

/** How many matrix products a kernel has, each in an inner loop of its own. A staged sweep has its moments twice. */
const PRODUCTS: Record<string, number> = {
  distances: 1,
  'sweep-split': 1,
  'sweep-staged': 3,
  'sweep-moments': 1,
  'sweep-shared-moments': 1,
};

/**
 * The least share of multiply-adds in the loops of a kernel's products. The loops that mend distances are not those.
 */
export function multiplyAddShare(kernel: string, { loops }: Figures): number | undefined {
  const most = Math.max(...loops.map(({ multiplyAdds }) => multiplyAdds));
  const shares = loops
    .filter(({ multiplyAdds }) => multiplyAdds >= most / 8)
    .map(({ multiplyAdds, vector }) => multiplyAdds / vector)
    .sort((a, b) => b - a);
  return kernel in PRODUCTS ? (shares[PRODUCTS[kernel] - 1] ?? 0) : undefined;
}

export function registerFaults({ registers, spills }: Figures): string[] {
  return [
    ...(registers > MOST_REGISTERS ? [`is allocated ${registers} registers, which is over ${MOST_REGISTERS}`] : []),
    ...(spills > 0 ? [`spills ${spills} words`] : []),
  ];
}

export function workgroupFaults(kernel: string, workgroups: number): string[] {
  const isIdle = workgroups < FEWEST_WORKGROUPS && !LIGHT.test(kernel);
  return isIdle ? [`has ${workgroups} workgroups, which is under ${FEWEST_WORKGROUPS}`] : [];
}

export function loopFaults({ size: [, features, clusters] }: Headline, kernel: string, figures: Figures): string[] {
  const share = multiplyAddShare(kernel, figures) ?? 1;
  const isWide = features >= MULTIPLY_ADDS.features && clusters >= MULTIPLY_ADDS.clusters;
  return isWide && share < MULTIPLY_ADDS.share
    ? [`has ${Math.floor(100 * share)}% multiply-adds in an inner loop`]
    : [];
}

export function trafficFaults({ rule }: Headline, kernel: string, { planeBytes, clusters }: Traffic): string[] {
  // The kernel of the distances only stores to the plane, and nothing waits for a store.
  const walks = clusters > MOST_CLUSTERS_READ && kernel !== 'distances';
  return [
    ...(walks ? [`reads ${clusters} of a row's clusters in one invocation`] : []),
    ...(rule.name === 'hard' && planeBytes > 0 ? ['uses a plane of rows × clusters under the hard rule'] : []),
  ];
}

export function byteFaults(
  { size: [, features], mostBytes = Number.POSITIVE_INFINITY }: Headline,
  bytes: number,
): string[] {
  const times = Number((bytes / (4 * features)).toFixed(2));
  return times > mostBytes ? [`moves ${times} times the least bytes, which is over ${mostBytes}`] : [];
}
