import type { PhaseProgress, Progress } from '../../fitting/options/common.js';

export interface ProgressReport {
  update(progress: Progress): void;
  enter(progress: PhaseProgress): void;
  stop(): void;
}

/** Says on standard error if a fit has resumed, and shows a bar there if that is a terminal. */
export async function createProgress(tolerance: number): Promise<ProgressReport> {
  const bar = process.stderr.isTTY ? await createBar(tolerance) : null;
  const began = performance.now();
  let first = true;
  return {
    update(progress: Progress): void {
      const { run, iteration } = progress;
      if (first && run + iteration > 2) process.stderr.write(`Resumed at iteration ${iteration} of run ${run}\n`);
      first = false;
      bar?.update(progress);
    },
    enter: (progress) => bar?.enter(progress),
    stop(): void {
      bar?.stop();
      if (bar && !first) process.stderr.write(`Ran for ${((performance.now() - began) / 1000).toFixed(2)} s\n`);
    },
  };
}

async function createBar(tolerance: number): Promise<ProgressReport> {
  const { default: bars } = await import('cli-progress');
  const { SingleBar, Presets } = bars;
  const format = '{bar} {text}';
  const bar = new SingleBar(
    { format, barsize: 24, clearOnComplete: true, gracefulExit: false },
    Presets.shades_classic,
  );
  let firstShift = 1;
  const stop = (): void => bar.stop();
  process.once('exit', stop);
  let shown = '';
  /** The bar is redrawn a few times a second, and at once when a new `stage` begins. */
  const show = (done: number, stage: string, text: string = stage): void => {
    if (bar.isActive) bar.update(1000 * done, { text });
    else bar.start(1000, 1000 * done, { text });
    if (stage !== shown) bar.render();
    shown = stage;
  };
  let onSample = false;
  return {
    enter({ phase, done }: PhaseProgress): void {
      onSample = phase === 'searching';
      if (phase !== 'searching' && phase !== 'iterating') show(done, phase);
    },
    update({ iteration, maxIterations, run, shift }: Progress): void {
      if (iteration === 1) firstShift = shift;
      // Shifts fall about geometrically, so their logarithm tells how far it is to the tolerance.
      const settled = Math.log(firstShift / shift) / Math.log(firstShift / tolerance) || 0;
      const done = Math.min(1, Math.max(iteration / maxIterations, settled));
      const stage = `${onSample ? 'on a sample, ' : ''}${run > 1 ? `run ${run}, ` : ''}`;
      show(
        done,
        onSample ? 'searching' : 'iterating',
        `${stage}iteration ${iteration}, shift ${shift.toExponential(1)}`,
      );
    },
    stop,
  };
}
