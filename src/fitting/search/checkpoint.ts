/**
 * A fit is a fixed sequence of runs, so its checkpoint is where each run has got to. On resuming, the algorithm goes
 * through the same steps again: a run that had ended returns at once, and the one that had not goes on.
 */

import { platform } from '#platform';
import type { RunState } from '../../engine/scheduler.js';
import { optionError } from '../../errors.js';
import { definedOnly } from '../../option-spec.js';
import { optionName, type Phrase, phrase } from '../../phrase.js';
import type { MeasuredRows } from '../../rows/rows.js';
import { show } from '../../text.js';
import type { FitPlan } from '../options/plan.js';
import { upgradeCheckpointOptions } from '../options/released.js';
import type { SavedCheckpoint, SavedRun } from '../options/saved-checkpoint.js';
import { CHECKPOINT_VERSION, digestOf, refuseCheckpoint } from '../options/saved-checkpoint.js';
import { plainParams } from '../options/settings.js';

/** Saves are this far apart at least, and take no more than this share of the time. */
const INTERVAL_MS = 1000;
const TIME_SHARE = 0.05;
/** The most clusters × features. The centers of all of a fit's runs must fit in one string. */
const MOST_CENTER_VALUES = 2 ** 22;

export class Checkpoint {
  private due: number = 0;
  private readonly unsaved: Map<number, RunState> = new Map();

  private constructor(
    private readonly path: string,
    private readonly saved: SavedCheckpoint,
  ) {}

  /** Goes on with the checkpoint of a plan, or begins one. Refuses one that belongs to another fit. */
  static async open(path: string, plan: FitPlan, dataset: MeasuredRows): Promise<Checkpoint> {
    const { saved, unnamed } = plan.resumption;
    const { clusters } = plan.settings;
    if (Number(clusters) * dataset.features > MOST_CENTER_VALUES) {
      const most = Math.floor(MOST_CENTER_VALUES / dataset.features);
      const fault = `holds at most ${most} centers of ${dataset.features} features, and not ${clusters}. Leave it out.`;
      throw optionError('checkpoint', path, fault);
    }
    const options = decidingOptions(plan);
    const data = await dataset.source.digest(dataset);
    if (!saved) return new Checkpoint(path, { version: CHECKPOINT_VERSION, contents: { data, options, runs: [] } });
    const earlier = upgradeCheckpointOptions(saved.version, saved.contents.options, options, unnamed);
    const fault = differenceOf(earlier, options) ?? (saved.contents.data !== data && 'was made from other data');
    if (fault) throw refuseCheckpoint(path, 'checkpoint-mismatch', fault);
    return new Checkpoint(path, saved);
  }

  /** Where a run had got to, if anywhere. */
  position(run: number): RunState | undefined {
    const saved = this.saved.contents.runs[run];
    if (!saved) return undefined;
    const [centers, geometry, ...scalars] = [saved.centers, saved.metric, ...saved.scalars].map((values) =>
      Float64Array.from(values),
    );
    return {
      iterations: saved.iterations,
      converged: saved.converged,
      prototypes: { clusters: saved.clusters, centers, geometry, scalars },
      shift: saved.shift,
      memory: saved.memory && {
        objective: saved.memory.objective,
        iterates: saved.memory.iterates.map(({ centers, move, products }) => ({
          centers: fromBase64(centers),
          move: fromBase64(move),
          products,
        })),
      },
    };
  }

  /** Records where a run has got to. `isSlow` says that its last batch took long enough to be saved in any case. */
  async note(run: number, state: RunState, isSlow: boolean): Promise<void> {
    this.unsaved.set(run, state);
    if (isSlow || performance.now() >= this.due) await this.save();
  }

  async save(): Promise<void> {
    const began = performance.now();
    const { version, contents } = this.saved;
    for (const [run, state] of this.unsaved) contents.runs[run] = toSaved(state);
    this.unsaved.clear();
    await platform.writeWhole?.(this.path, [
      JSON.stringify({ checkpointVersion: version, digest: digestOf(contents), contents }),
    ]);
    this.due = performance.now() + Math.max(INTERVAL_MS, (performance.now() - began) / TIME_SHARE);
  }
}

function toBase64(values: Float64Array): string {
  return Buffer.from(values.buffer, values.byteOffset, values.byteLength).toString('base64');
}

function fromBase64(text: string): Float64Array {
  return new Float64Array(new Uint8Array(Buffer.from(text, 'base64')).buffer);
}

function toSaved({ iterations, converged, prototypes, shift, memory }: RunState): SavedRun {
  const [centers, metric, ...scalars] = [prototypes.centers, prototypes.geometry, ...prototypes.scalars].map((values) =>
    Array.from(values),
  );
  const iterates = (memory?.iterates ?? []).map((step) => ({
    centers: toBase64(step.centers),
    move: toBase64(step.move),
    products: step.products,
  }));
  const remembered = memory && iterates.length > 0 && { memory: { objective: memory.objective, iterates } };
  return { iterations, converged, clusters: prototypes.clusters, centers, metric, scalars, shift, ...remembered };
}

type Options = Readonly<Record<string, unknown>>;

/** The options that decide the runs of a fit. It may go on with another back end, and number its clusters otherwise. */
function decidingOptions({ algorithm, settings, resumption }: FitPlan): Options {
  const { minClusters, maxClusters, criterion, effort = 'normal', stop } = settings;
  return definedOnly({
    algorithm: algorithm.name,
    ...plainParams(algorithm, { ...settings, backend: undefined, order: undefined, names: undefined, stop: undefined }),
    minClusters,
    maxClusters,
    criterion,
    effort,
    defaultStop: stop === 'gain',
    defaultRestarts: resumption.hasDefaultRestarts,
  });
}

/** The first difference between the options of a checkpoint and of a fit, as the end of "The checkpoint …". */
function differenceOf(earlier: Options, now: Options): Phrase | undefined {
  const name = Object.keys({ ...earlier, ...now }).find(
    (own) => JSON.stringify(earlier[own]) !== JSON.stringify(now[own]),
  );
  if (!name) return undefined;
  if (name.startsWith('default'))
    return phrase`was made with other options: ${optionName('tolerance')}, ${optionName('maxIterations')}, ${optionName('stop')} or ${optionName('restarts')} was left to its default in only one of the fits`;
  return phrase`was made with other options: ${optionName(name)} was ${show(earlier[name])}, and is ${show(now[name])}`;
}
