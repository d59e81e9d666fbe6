/**
 * What earlier releases require. A program that named certain options got another variant than today's default, and
 * keeps it. This is the only file that asks whether an option was given. Each variant also has an option of its own.
 */

/** The value that an option has in place of its default, in some calls that leave it out. */
interface Variant {
  /** The algorithms that have it, or null for all. */
  algorithms: readonly string[] | null;
  option: string;
  value: string | number | boolean;
  /** The options of which any one selects it, whatever its value. */
  selectedBy: readonly string[];
  /** Whether centers in `init` select it. Given centers lead to the same result in every release. */
  withCenters: boolean;
  /** Whether it was the only one when checkpoints had format 1. Such a fit goes on as it began. */
  inFormat1: boolean;
}

const BY_OPTIONS = { withCenters: false, inFormat1: false };
const PAPER = { selectedBy: [], withCenters: true, inFormat1: true };

const VARIANTS: readonly Variant[] = [
  { ...BY_OPTIONS, algorithms: null, option: 'stop', value: 'tolerance', selectedBy: ['tolerance', 'maxIterations'] },
  { ...PAPER, algorithms: ['epcm'], option: 'bounded', value: false },
  { ...PAPER, algorithms: ['wfcs'], option: 'damping', value: 1, selectedBy: ['alpha'] },
  { ...PAPER, algorithms: ['fkmawcw'], option: 'scatterFloor', value: 1e-6 },
  { ...BY_OPTIONS, algorithms: ['fuzzy-kmodes'], option: 'denseLead', value: 0, selectedBy: ['restarts'] },
  { ...BY_OPTIONS, algorithms: ['fuzzy-kmodes', 'fkmawcw'], option: 'meansStart', value: false, selectedBy: ['init'] },
  {
    ...BY_OPTIONS,
    algorithms: ['cdibm'],
    option: 'link',
    value: 'overlap',
    selectedBy: ['k', 'alpha', 'overlap'],
    inFormat1: true,
  },
  {
    ...BY_OPTIONS,
    algorithms: ['spc'],
    option: 'link',
    value: 'typicality',
    selectedBy: ['radius', 'covariance', 'gamma', 'beta', 'minWeight', 'maxNlt', 'epsilon', 'minPoints'],
  },
];

/** A call's options as the caller wrote them. */
type Written = Readonly<Record<string, unknown>>;

export function variantsOf(algorithm: string): Variant[] {
  return VARIANTS.filter(({ algorithms }) => algorithms?.includes(algorithm) ?? true);
}

function valuesOf(variants: readonly Variant[]): Record<string, unknown> {
  return Object.fromEntries(variants.map(({ option, value }) => [option, value]));
}

/** The values that a call's other options select, for the options that have a variant. */
export function selectedVariants(algorithm: string, written: Written): Record<string, unknown> {
  const isSelected = ({ selectedBy, withCenters }: Variant): boolean =>
    (withCenters && Array.isArray(written.init)) || selectedBy.some((name) => written[name] !== undefined);
  return valuesOf(variantsOf(algorithm).filter(isSelected));
}

/** The variants that a fit has if it resumes a checkpoint of format 1. */
export function variantsOfFormat1(algorithm: string): Record<string, unknown> {
  return valuesOf(variantsOf(algorithm).filter(({ inFormat1 }) => inFormat1));
}

/** The options whose default depends on others, and what else a caller says just by naming an option. */
export function namedOptions(written: Written): Record<'scale' | 'restarts' | 'columns', boolean> {
  return {
    // A caller who has chosen a scale is not advised to choose one.
    scale: written.scale !== undefined,
    // The local search does what the restarts of a scan are for, unless they are asked for.
    restarts: written.restarts !== undefined,
    // Named features, and the columns that given centers have, are never left out.
    columns: written.features !== undefined || Array.isArray(written.init),
  };
}

/** What has decided the result only since checkpoints have format 2. */
const SINCE_FORMAT_2 = ['effort', 'defaultStop', 'defaultRestarts'];

/**
 * The options of a checkpoint, as this release would have saved them. Earlier ones saved a variant's option only if it
 * was given. `unnamed` has the values of those options in a call that leaves them out.
 */
export function upgradeCheckpointOptions(version: number, saved: Written, fresh: Written, unnamed: Written): Written {
  const later = SINCE_FORMAT_2.map((name) => [name, fresh[name]]);
  const variants = variantsOf(String(fresh.algorithm)).filter(({ option }) => option in fresh);
  const implied = variants.map(({ option }) => [option, (version === 1 ? fresh : unnamed)[option]]);
  // The outlier threshold only labels rows, so it may differ. The default of `epcm` was saved as a number.
  const { outlierThreshold } = fresh;
  return { ...Object.fromEntries([...later, ...implied]), ...saved, outlierThreshold };
}

/**
 * The steps that a search has if it resumes a checkpoint of some format, or else of the latest. A checkpoint holds the
 * runs in their order, so a fit must go on with the steps that it began with.
 */
export function searchOfFormat(
  version: number = Number.POSITIVE_INFINITY,
): Record<'hasSample' | 'hasSafeguards', boolean> {
  return { hasSample: version >= 2, hasSafeguards: version >= 3 };
}
