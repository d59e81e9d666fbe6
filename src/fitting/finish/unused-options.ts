import { type Warning, warning } from '../../errors.js';
import { optionName, phrase } from '../../phrase.js';
import { SCAN_OPTIONS, type Settings } from '../options/common.js';

/** Warns of the common options that an algorithm which finds its own clusters had no use for. */
export function unusedOptionWarnings(name: string, given: Settings, found: number): Warning[] {
  const idle = [
    given.clusters !== 'auto' && given.clusters !== found && 'clusters',
    given.init !== 'kmeans++' && 'init',
    given.restarts > 1 && 'restarts',
    ...SCAN_OPTIONS.filter((option) => given[option] !== undefined),
  ].filter((option) => option !== false);
  if (idle.length === 0) return [];
  const names = idle.flatMap((option) => [', ', optionName(option)]).slice(1);
  return [
    warning(
      'unused-option',
      phrase`${name} finds its clusters itself, and found ${found}. These options had no effect: ${names}.`,
    ),
  ];
}
