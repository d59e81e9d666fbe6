import type { Matrix } from '../data/matrix.js';
import type { Input } from '../data/sources/reader.js';
import type { Phase, PhaseProgress } from './options/common.js';

/** The least change in the share that is done which is worth a report. */
const STEP = 0.01;

/** Tells a caller which phase a fit is in, and how far it has got there. */
export class PhaseReporter {
  private last: PhaseProgress | undefined;

  constructor(private readonly listener?: (progress: PhaseProgress) => void) {}

  readonly enter = (phase: Phase, done: number = 0): void => {
    if (phase === this.last?.phase && done < this.last.done + STEP) return;
    this.last = { phase, done };
    this.listener?.({ phase, done });
  };

  /** Wraps an input, so that it reports how far the reading and the loading have got. */
  watch(input: Input): Input {
    const { rows } = input;
    if (!this.listener || !rows) return input;
    const report = (read: number): void => {
      const phase = this.last?.phase;
      if (phase === 'reading' || phase === 'loading') this.enter(phase, Math.min(1, read / rows));
    };
    async function* chunks(): AsyncIterable<Matrix> {
      let read = 0;
      for await (const chunk of input.chunks()) {
        report(read);
        read += chunk.rows;
        yield chunk;
      }
    }
    return { ...input, chunks };
  }
}
