import type { Progress } from '../algorithms/options.js';

export interface ProgressBar {
  update(progress: Progress): void;
  stop(): void;
}

/** A bar on standard error, if that is a terminal. It is cleared when it stops. */
export async function createProgressBar(tolerance: number): Promise<ProgressBar | null> {
  if (!process.stderr.isTTY) return null;
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const format = '{bar} {stage}iteration {iteration}, shift {shift}';
  const bar = new SingleBar(
    { format, barsize: 24, clearOnComplete: true, gracefulExit: false },
    Presets.shades_classic,
  );
  let firstShift = 1;
  const stop = (): void => bar.stop();
  process.once('exit', stop);
  return {
    update({ iteration, maxIterations, run, shift }: Progress): void {
      if (iteration === 1) firstShift = shift;
      // Shifts fall about geometrically, so their logarithm tells how far it is to the tolerance.
      const settled = Math.log(firstShift / shift) / Math.log(firstShift / tolerance) || 0;
      const done = Math.min(1, Math.max(iteration / maxIterations, settled));
      const payload = { stage: run > 1 ? `run ${run}, ` : '', iteration, shift: shift.toExponential(1) };
      if (bar.isActive) bar.update(1000 * done, payload);
      else bar.start(1000, 1000 * done, payload);
    },
    stop,
  };
}
