/** Tells the page how a fit gets on, no faster than the page can draw. */

import type { Phase } from '../../src/fitting/options/common.js';
import type { Frame, View } from '../messages.js';
import { noticeOf } from './notices.js';
import type { Watch } from './subject.js';

/** Slow motion lasts for so many pauses. Otherwise the page hears of the fit once in two of them. */
const PAUSE = { ms: 120, most: 25 };

const PHASES: Record<Phase, string> = {
  reading: 'Reading the rows…',
  loading: 'Loading the rows…',
  seeding: 'Searching for a start…',
  searching: 'Searching on a sample…',
  iterating: 'Iterating…',
  labelling: 'Labelling the rows…',
};

export function watchWith(signal: AbortSignal, isSlow: boolean, onFrame: (frame: Frame) => Promise<void>): Watch {
  const frame: Frame = { text: '', steps: [], notices: [] };
  let draw: (() => View) | undefined;
  let told = Number.NEGATIVE_INFINITY;
  let isDrawing = false;
  let isUrgent = false;
  let pauses = 0;

  /**
   * Nothing more is sent until the page has drawn this. On a slow page, frames would pile up, and Cancel wait behind
   * them.
   */
  async function tell(): Promise<void> {
    isDrawing = true;
    isUrgent = false;
    const view = draw?.();
    draw = undefined;
    await onFrame({ ...frame, steps: frame.steps.splice(0), notices: frame.notices.splice(0), view });
    told = performance.now();
    isDrawing = false;
    if (isUrgent) await tell();
  }

  /** An urgent change is told at once, since a long silence may follow it. */
  function say(text: string, done: number | undefined, urgent: boolean): void {
    Object.assign(frame, { text, done });
    isUrgent ||= urgent;
    if (!isDrawing && (isUrgent || performance.now() - told > 2 * PAUSE.ms)) tell();
  }

  let latest: Phase | undefined;
  return {
    signal,
    onPhase({ phase, done }) {
      const isNew = phase !== latest;
      latest = phase;
      if (isNew || done > 0) say(PHASES[phase], done || undefined, isNew);
    },
    onProgress(step) {
      frame.steps.push(step);
      const { run, iteration, objective } = step;
      say(
        `${run > 1 ? `Run ${run}, iteration` : 'Iteration'} ${iteration}, objective ${Number(objective.toPrecision(6))}`,
        undefined,
        run === 1 && iteration === 1,
      );
    },
    onWarning(warning) {
      frame.notices.push(noticeOf(warning));
      say(frame.text, frame.done, true);
    },
    onStep: (text) => say(text, undefined, true),
    async onView(latestView) {
      draw = latestView;
      if (!isSlow || pauses++ >= PAUSE.most) return;
      say(frame.text, frame.done, true);
      await new Promise((resolve) => setTimeout(resolve, PAUSE.ms));
    },
  };
}
