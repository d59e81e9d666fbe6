/**
 * A fit is a fixed sequence of runs, so its checkpoint is where each run has got to. On resuming, the algorithm goes
 * through the same steps again: a run that had ended returns at once, and the one that had not goes on.
 */
import { platform } from '#platform';
import type { Dataset } from '../../data/dataset.js';
import type { RunState } from '../../engine/scheduler.js';
import { InputError, optionError } from '../../errors.js';
import { Checksum } from '../../math/checksum.js';
import { optionName, type Phrase, phrase } from '../../phrase.js';
import { show } from '../../text.js';

/** Version 2 has the runs of a search on a sample. In version 1 every start was a run on all rows. */
const FORMAT_VERSION = 2;

/** What decides the result since version 2, and so cannot differ from an older checkpoint. */
const LATER_OPTIONS = ['effort', 'defaultStop', 'defaultRestarts', 'link'];
/** Saves are this far apart at least, and take no more than this share of the time. */
const INTERVAL_MS = 1000;
const TIME_SHARE = 0.05;

interface SavedRun {
  iterations: number;
  converged: boolean;
  clusters: number;
  centers: number[];
  metric: number[];
  scalars: number[][];
  shift?: number;
  /** Of an extrapolation in the middle of a cycle. Each list is f64 in base 64. */
  memory?: { objective: number; iterates: { centers: string; move: string; products?: number[] }[] };
}

interface Contents {
  /** A checksum of the rows and their weights. */
  data: string;
  options: Record<string, unknown>;
  runs: SavedRun[];
}

/** The checksum of the rows as they were given, so that it depends neither on their chunks nor on any frame. */
async function digestData({ stats, checkCancelled }: Dataset): Promise<string> {
  if (stats.input.remote) return stats.input.remote.digest();
  const digest = new Checksum().addJson([stats.rows, stats.features, stats.skipped]);
  for await (const { data } of stats.input.chunks()) {
    digest.addNumbers(data);
    await checkCancelled();
  }
  return String(digest.addNumbers(stats.weights ?? []));
}

export class Checkpoint {
  private due: number = 0;
  private readonly unsaved: Map<number, RunState> = new Map();

  private constructor(
    private readonly path: string,
    private readonly contents: Contents,
    private readonly version: number,
  ) {}

  /** Whether its fit must go on without a search on a sample, so that its runs are the same ones. */
  get isPlain(): boolean {
    return this.version === 1;
  }

  /** Opens a checkpoint, or begins one. `options` are the options that decide the result. */
  static async open(path: string, dataset: Dataset, options: Record<string, unknown>): Promise<Checkpoint> {
    if (!platform.readWhole) throw optionError('checkpoint', path, 'needs files, and so Node.');
    const text = await platform.readWhole(path);
    const fresh: Contents = { data: await digestData(dataset), options: JSON.parse(JSON.stringify(options)), runs: [] };
    const [contents, version] = text === null ? [fresh, FORMAT_VERSION] : matching(path, text, fresh);
    return new Checkpoint(path, contents, version);
  }

  /** Where a run had got to, if anywhere. */
  position(run: number): RunState | undefined {
    const saved = this.contents.runs[run];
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
    for (const [run, state] of this.unsaved) this.contents.runs[run] = toSaved(state);
    this.unsaved.clear();
    const digest = String(new Checksum().addJson(this.contents));
    await platform.writeWhole?.(this.path, [
      JSON.stringify({ checkpointVersion: this.version, digest, contents: this.contents }),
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

/** The contents and the version of a checkpoint, if it belongs to this fit. */
function matching(path: string, text: string, fresh: Contents): [Contents, number] {
  const refusal = (code: string, fault: string | Phrase): InputError =>
    new InputError(code, phrase`The checkpoint ${path} ${fault}. Remove it to start afresh, or name another file.`, {
      option: 'checkpoint',
      value: path,
    });
  let saved: { checkpointVersion?: number; digest?: string; contents?: Contents } | null = null;
  try {
    saved = JSON.parse(text);
  } catch {
    // Refused below, like anything else that is no checkpoint.
  }
  if ((saved?.checkpointVersion ?? 0) > FORMAT_VERSION) throw refusal('newer-format', 'is from a later release');
  const contents = saved?.contents;
  if (!contents || saved?.digest !== String(new Checksum().addJson(contents))) {
    throw refusal('invalid-checkpoint', 'is damaged, or is not a checkpoint');
  }
  const version = saved.checkpointVersion ?? 1;
  const names = Object.keys({ ...contents.options, ...fresh.options }).filter(
    (name) => version > 1 || !LATER_OPTIONS.includes(name),
  );
  const changed = names.find((name) => JSON.stringify(contents.options[name]) !== JSON.stringify(fresh.options[name]));
  if (changed) {
    if (changed.startsWith('default'))
      throw refusal(
        'checkpoint-mismatch',
        phrase`was made with other options: ${optionName('tolerance')}, ${optionName('maxIterations')} or ${optionName('restarts')} was left to its default in only one of the fits`,
      );
    throw refusal(
      'checkpoint-mismatch',
      phrase`was made with other options: ${optionName(changed)} was ${show(contents.options[changed])}, and is ${show(fresh.options[changed])}`,
    );
  }
  if (contents.data !== fresh.data) throw refusal('checkpoint-mismatch', 'was made from other data');
  return [contents, version];
}

/** Whether a file is a checkpoint of version 1, whose fit must go on as it began. */
export async function isPlainCheckpoint(path: string | undefined): Promise<boolean> {
  return path !== undefined && /^\{"checkpointVersion":1,/.test((await platform.readWhole?.(path)) ?? '');
}
