/** Reads what the driver prints of a pipeline: its machine code, and then its figures. */

/** What comes before each pipeline's report. */
export const MARK = '\n=== next pipeline\n';

export interface Figures {
  /** The vector registers that an invocation is allocated, and the most that are live before they are scheduled. */
  registers: number;
  live: number;
  /** The registers that are spilled, and the words of private memory that arrays take. */
  spills: number;
  workgroupBytes: number;
  /** How many waves a SIMD unit can hold at once. */
  waves: number;
  instructions: number;
  /** The share of multiply-adds among the vector instructions of each innermost loop, in the order of the code. */
  loops: Loop[];
}

interface Loop {
  multiplyAdds: number;
  /** All vector instructions: those that compute, and those that load and store. */
  vector: number;
}

const MULTIPLY_ADD = /^\tv_(fma|fmac|mad|mac)_f32/;
const VECTOR = /^\t(v_|ds_|buffer_|global_|scratch_)/;

/** The loops that have no other inside them. A loop is a branch back to an earlier block. */
function innermostLoops(lines: readonly string[]): Loop[] {
  const blocks = new Map<string, number>();
  const ends = new Map<number, number>();
  for (const [at, line] of lines.entries()) {
    if (/^BB\d+:/.test(line)) blocks.set(line.slice(0, -1), at);
    const start = blocks.get(/^\ts_c?branch\w* (BB\d+)/.exec(line)?.[1] ?? '');
    if (start !== undefined) ends.set(start, at);
  }
  const ranges = [...ends];
  return ranges
    .filter(([start, end]) => !ranges.some(([other]) => other > start && other < end))
    .map(([start, end]) => {
      const count = (kind: RegExp): number => lines.slice(start, end).filter((line) => kind.test(line)).length;
      return { multiplyAdds: count(MULTIPLY_ADD), vector: count(VECTOR) };
    });
}

export function figuresOf(report: string): Figures {
  const figure = (name: string): number => {
    const found = new RegExp(`^${name}: (\\d+)`, 'm').exec(report);
    if (!found) throw new Error(`The driver did not report "${name}". It said:\n${report.slice(-2000)}`);
    return Number(found[1]);
  };
  return {
    registers: figure('VGPRs'),
    live: figure('Pre-Sched VGPRs'),
    spills: figure('Spilled VGPRs') + figure('Spilled SGPRs') + figure('Scratch size') / 4,
    workgroupBytes: figure('LDS size'),
    waves: figure('Subgroups per SIMD'),
    instructions: figure('Instructions'),
    loops: innermostLoops(report.split('\n')),
  };
}
