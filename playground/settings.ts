/** What the form says, and the job that this stands for. Its fields come from the options' own descriptions. */

import { findAlgorithm } from '../src/algorithms/registry.js';
import { COMMON_OPTIONS } from '../src/fitting/options/common.js';
import { optionsOf } from '../src/fitting/options/settings.js';
import { parseField } from '../src/io/option-text.js';
import { FILE_OPTIONS } from '../src/io/options.js';
import { WRITE_OPTIONS } from '../src/io/writing/labelled-table.js';
import { JOB_OPTIONS } from '../src/job/options.js';
import type { OptionSpec } from '../src/option-spec.js';
import { EDGE_OPTIONS } from '../src/vision/edges.js';
import { SEGMENT_OPTIONS } from '../src/vision/segmentation/plan.js';

export type Kind = 'table' | 'picture';

export interface Settings {
  algorithm: string;
  /** The text of each field that is not empty. */
  values: Readonly<Record<string, string>>;
  /** The ticked columns, and which of them hold categories. Null leaves the choice to the reader. */
  columns: { features: string[]; encode: string[] } | null;
  /** A saved model to start from. */
  earlier: File | null;
}

/** What the page asks of the worker. */
export interface Request {
  algorithm: string;
  options: Record<string, unknown>;
  earlier: File | null;
}

export interface FieldGroup {
  /** Empty for the fields that are in plain view. */
  title: string;
  fields: [name: string, spec: OptionSpec][];
}

/** The groups of the common options. Any other is with the search, so none can be missing. */
const GROUPS: Record<string, readonly string[]> = {
  '': ['clusters', 'scale'],
  Columns: ['text', 'encode', 'log', 'columnWeights', 'missing', 'missingValues', 'weights', 'label', 'truth'],
  'Reading the file': Object.keys(FILE_OPTIONS),
  Results: ['names', 'order', 'assess', 'indices', ...Object.keys(WRITE_OPTIONS)],
};
/** So many of an algorithm's own options are in plain view. */
const IN_VIEW = 2;

/** The common options that the ticks stand for, or that need a disk; and those that need columns. */
const NOT_FIELDS = ['features', 'checkpoint', 'memoryLimit'];
const OF_TABLES = ['text', 'encode', 'log', 'columnWeights', 'missing', 'missingValues'];

export function specsOf(kind: Kind, name: string): Record<string, OptionSpec> {
  const algorithm = findAlgorithm(name);
  const { findsShapes, findsClusters } = algorithm.tags;
  const common = optionsOf(algorithm);
  const specs: Record<string, OptionSpec> = {
    ...common,
    clusters: { ...common.clusters, help: 'how many clusters', default: findsClusters ? 'auto' : 3 },
    missing: { ...common.missing, default: 'skip' },
    ...(kind === 'table'
      ? { ...JOB_OPTIONS, ...FILE_OPTIONS, ...WRITE_OPTIONS }
      : findsShapes
        ? EDGE_OPTIONS
        : SEGMENT_OPTIONS),
  };
  const isField = ([option, spec]: [string, OptionSpec]): boolean =>
    spec.kind !== 'object' && !NOT_FIELDS.includes(option) && (kind === 'table' || !OF_TABLES.includes(option));
  return Object.fromEntries(Object.entries(specs).filter(isField));
}

export function fieldGroups(kind: Kind, algorithm: string): FieldGroup[] {
  const specs = specsOf(kind, algorithm);
  const grouped = Object.values(GROUPS).flat();
  const rest = Object.keys(specs).filter((name) => !grouped.includes(name));
  const own = rest.filter((name) => !(name in COMMON_OPTIONS));
  const names = {
    ...GROUPS,
    '': [...GROUPS[''], ...own.slice(0, IN_VIEW)],
    [`More of ${algorithm}`]: own.slice(IN_VIEW),
    'Search and back end': rest.filter((name) => name in COMMON_OPTIONS),
  };
  return Object.entries(names)
    .map(
      ([title, all]): FieldGroup => ({
        title,
        fields: all.filter((name) => name in specs).map((name) => [name, specs[name]]),
      }),
    )
    .filter(({ fields }) => fields.length > 0);
}

export function requestOf(kind: Kind, { algorithm, values, columns, earlier }: Settings): Request {
  const specs = specsOf(kind, algorithm);
  const given = Object.entries(values).filter(([name]) => name in specs);
  const options = Object.fromEntries(given.map(([name, text]) => [name, parseField(text, specs[name])]));
  if (columns && options.text === undefined) {
    const isEncoded = columns.encode.length > 0 && findAlgorithm(algorithm).tags.input !== 'categories';
    Object.assign(options, { features: columns.features, encode: isEncoded ? columns.encode : undefined });
  }
  return { algorithm, options, earlier };
}

export function isSameRequest(first: Request, second: Request): boolean {
  const textOf = ({ algorithm, options }: Request): string =>
    JSON.stringify([algorithm, Object.entries(options).sort()]);
  return first.earlier === second.earlier && textOf(first) === textOf(second);
}

export function withValue(settings: Settings, name: string, text: string): Settings {
  const { [name]: _, ...others } = settings.values;
  const columns = name === 'encode' || name in FILE_OPTIONS ? null : settings.columns;
  return { ...settings, columns, values: text === '' ? others : { ...others, [name]: text } };
}

/** The common settings stay, and the metric. A count of clusters is none of shapes, nor of what finds its own. */
export function withAlgorithm(settings: Settings, algorithm: string): Settings {
  const [before, after] = [settings.algorithm, algorithm].map(findAlgorithm);
  const keepsCount = before.tags.findsShapes === after.tags.findsShapes && !after.tags.findsClusters;
  const stays = (name: string): boolean => {
    if (name === 'clusters' || name === 'names') return keepsCount;
    return !(name in before.options) || (name === 'metric' && name in after.options);
  };
  return {
    ...settings,
    algorithm,
    values: Object.fromEntries(Object.entries(settings.values).filter(([name]) => stays(name))),
  };
}
