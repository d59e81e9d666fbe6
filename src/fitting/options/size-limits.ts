/** The options that limit the sizes of clusters. */

import { optionError } from '../../errors.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { above, numberThat, type OptionSpecs, perCluster, SWITCH } from '../../option-spec.js';
import { optionName, phrase } from '../../phrase.js';
import type { AlgorithmSpec } from '../algorithm-spec.js';
import type { Settings } from './common.js';

export const SIZE_OPTIONS: OptionSpecs<SizeOptions> = {
  minClusterSize: {
    help: 'the fewest rows in a cluster, or with weights its least weight',
    ...perCluster(numberThat('of 0 or more', (value) => value >= 0)),
  },
  maxClusterSize: { help: 'the most rows in a cluster, or with weights its greatest weight', ...perCluster(above(0)) },
  balanced: { help: 'make the sizes of the clusters as equal as can be', ...SWITCH },
};

/** The limits of a fit, or null if it has none. Other families have a `minClusterSize` of another kind. */
export function limitsOf({ options }: Pick<AlgorithmSpec, 'options'>, settings: object): SizeOptions | null {
  const { minClusterSize, maxClusterSize, balanced } = settings as SizeOptions;
  const hasAny = options.balanced && (minClusterSize || maxClusterSize || balanced);
  return hasAny ? { minClusterSize, maxClusterSize, balanced } : null;
}

/** Refuses what does not go with limits. */
export function checkLimits(algorithm: AlgorithmSpec, settings: Settings & Record<string, unknown>): void {
  const limits = limitsOf(algorithm, settings);
  const [name] = Object.entries(limits ?? {}).find(([, value]) => value) ?? [];
  if (!name) return;
  const other = settings.backend === 'gpujs' ? 'backend' : settings.clusterSizes && 'clusterSizes';
  if (typeof other === 'string')
    throw optionError(other, settings[other], phrase`does not go with ${optionName(name)}. Leave one of them out.`);
  if (limits?.balanced && Object.values(limits).some(Array.isArray))
    throw optionError('balanced', true, 'makes all sizes equal, so it takes no list of limits. Leave one of them out.');
}
