/** The option `init` as a model, which brings its centers and the options that give them their meaning. */

import { encodedWidth } from '../../model/modes.js';
import type { EarlierModel } from '../../model/params.js';
import { definedOnly } from '../../option-spec.js';
import type { AlgorithmSpec } from '../algorithm-spec.js';
import { variantsOf } from './released.js';
import { SIZE_OPTIONS } from './size-limits.js';

type Written = Record<string, unknown>;

export function isModel(init: unknown): init is EarlierModel {
  return Array.isArray(Object(init).centers) && typeof Object(init).params === 'object';
}

/** The options of a call with its model taken apart. Those that the call gives itself come first. */
export function withEarlierModel({ name, options }: AlgorithmSpec, written: Written): Written {
  const { init } = written;
  if (!isModel(init)) return written;
  const { params } = init;
  const variants = variantsOf(name).map(({ option }) => option);
  const limits = options.balanced ? Object.keys(SIZE_OPTIONS) : [];
  const own = [
    'metric',
    'smoothing',
    'window',
    ...(init.algorithm === name ? ['m', 'nearest', ...limits, ...variants] : []),
  ];
  const names = [
    'text',
    'scale',
    'log',
    'columnWeights',
    'missingValues',
    'names',
    ...own.filter((one) => one in options),
  ];
  const brought = names.map((option) => [option, params[option]]);
  const encode = init.state?.encoding?.map((column) => column.name);
  return {
    ...definedOnly({ ...Object.fromEntries(brought), encode, missing: params.missing === 'keep' ? 'keep' : undefined }),
    ...definedOnly(written),
    init: init.centers,
  };
}

/** The columns that a model reads, if they have names. */
export function columnsOf({ features, state }: EarlierModel): string[] | undefined {
  const { encoding = [] } = state ?? {};
  return features?.slice(0, features.length - encodedWidth(encoding)).concat(encoding.map(({ name }) => name));
}
