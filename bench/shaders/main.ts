/**
 * npm run shaders: compiles the pipelines of a set of workloads for two AMD GPUs, prints the compiler's figures, and
 * fails if a budget is passed. Nothing is timed. `--all` prints every dispatch, `--wide` takes a grid of shapes for
 * each recipe, and any other word keeps only the workloads whose titles match it.
 */

import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { formatTable } from '../../src/cli/output/format.js';
import { byteFaults, loopFaults, multiplyAddShare, registerFaults, trafficFaults, workgroupFaults } from './budgets.js';
import { compileFor } from './compiler.js';
import type { Figures } from './machine-code.js';
import { installMesa } from './mesa.js';
import { type Dispatch, type Pipeline, recordingDevice } from './recorder.js';
import { openCounter, type Traffic } from './traffic.js';
import { HEADLINES, type Headline, otherWorkloads, type Workload } from './workloads.js';

/** A desktop card, the Radeon RX 6800, and the GPU inside a laptop's Ryzen 4000. */
const GPUS: readonly string[] = ['navi21', 'renoir'];

/** One kernel of a workload, by its dispatch with the fewest workgroups. */
interface Kernel extends Dispatch {
  name: string;
  hasSubgroups: boolean;
  count: number;
}

async function kernelsOf({ job, size }: Workload): Promise<Kernel[]> {
  const kernels = new Map<string, Kernel>();
  for (const features of [[], ['subgroups']] satisfies GPUFeatureName[][]) {
    const { device, dispatches } = recordingDevice(features);
    await job(device, size, () => dispatches.splice(0));
    for (const dispatch of dispatches) {
      const { code, files } = dispatch.pipeline;
      const count = dispatch.workgroups.reduce((product, side) => product * side);
      if (count < (kernels.get(code)?.count ?? Number.POSITIVE_INFINITY))
        kernels.set(code, { ...dispatch, name: files[0], hasSubgroups: code.includes('enable subgroups'), count });
    }
  }
  return [...kernels.values()];
}

/** For each pipeline's code, its figures on each GPU. */
async function compileAll(pipelines: readonly Pipeline[]): Promise<Map<string, Figures[]>> {
  const figures = await Promise.all(GPUS.map((gpu) => compileFor(gpu, pipelines)));
  return new Map(pipelines.map(({ code }, at) => [code, figures.map((own) => own[at])]));
}

function titleOf({ title, size }: Workload): string {
  return `${title}: ${size.map((count) => count.toLocaleString('en')).join(' × ')}`;
}

function nameOf({ name, hasSubgroups }: Kernel): string {
  return hasSubgroups ? `${name}, subgroups` : name;
}

const HEAD: readonly string[] = [
  ...['', 'workgroups', 'live', 'registers', 'spills', 'shared bytes', 'waves', 'instructions', 'multiply-adds %'],
  'bytes a row',
];

function lineOf(kernel: Kernel, figures: readonly Figures[], traffic: Traffic | undefined): string[] {
  const shares = figures.flatMap((own) => multiplyAddShare(kernel.name, own) ?? []);
  const fields = ['live', 'registers', 'spills', 'workgroupBytes', 'waves', 'instructions'] as const;
  return [
    `  ${nameOf(kernel)}`,
    String(kernel.count),
    ...fields.map((field) => figures.map((own) => own[field]).join('/')),
    shares.map((share) => Math.floor(100 * share)).join('/'),
    traffic?.bytes.toFixed(0) ?? '',
  ];
}

const { values: flags, positionals } = parseArgs({
  options: { all: { type: 'boolean', default: false }, wide: { type: 'boolean', default: false } },
  allowPositionals: true,
});
const pattern: RegExp = new RegExp(positionals.join('|'));
const workloads: Workload[] = [...HEADLINES, ...otherWorkloads(flags.wide)].filter((own) => pattern.test(titleOf(own)));
if (workloads.length === 0) throw new Error(`No workload's title matches ${pattern}.`);

installMesa();
const recorded: Kernel[][] = [];
for (const workload of workloads) recorded.push(await kernelsOf(workload));
const pipelines: Pipeline[] = [...new Map(recorded.flat().map(({ pipeline }) => [pipeline.code, pipeline])).values()];
const compiled: Map<string, Figures[]> = await compileAll(pipelines);
const countTraffic = await openCounter();

const faults: string[] = [];
const lines: string[][] = [[...HEAD]];
for (const [at, workload] of workloads.entries()) {
  const headline: Headline | undefined = HEADLINES.find((own) => own === workload);
  const own: string[][] = [];
  const before = faults.length;
  let bytes = 0;
  for (const kernel of recorded[at]) {
    const figures = compiled.get(kernel.pipeline.code) as Figures[];
    const note = (found: string[], where: string = ''): number =>
      faults.push(...found.map((fault) => `${titleOf(workload)}: ${nameOf(kernel)} ${fault}${where}.`));
    const movesRows = kernel.pipeline.files.includes('parts/pass') && kernel.name !== 'sweep-totals';
    const traffic = headline && movesRows && !kernel.hasSubgroups ? await countTraffic(kernel) : undefined;
    note(workgroupFaults(kernel.name, kernel.count));
    for (const [gpu, found] of figures.entries())
      note(
        [...registerFaults(found), ...(headline ? loopFaults(headline, kernel.name, found) : [])],
        ` on ${GPUS[gpu]}`,
      );
    if (headline && traffic) note(trafficFaults(headline, kernel.name, traffic));
    bytes += traffic?.bytes ?? 0;
    own.push(lineOf(kernel, figures, traffic));
  }
  if (headline) faults.push(...byteFaults(headline, bytes).map((fault) => `${titleOf(workload)}: a sweep ${fault}.`));
  const total = headline ? `${(bytes / (4 * workload.size[1])).toFixed(1)} × least` : '';
  if (headline || flags.all || faults.length > before)
    lines.push([titleOf(workload), ...HEAD.slice(2).fill(''), total], ...own);
}

const covered = new Set(pipelines.flatMap(({ files }) => files.map((file) => `${file}.wgsl`)));
for (const file of positionals.length > 0 ? [] : readdirSync('shaders', { recursive: true, encoding: 'utf8' }))
  if (file.endsWith('.wgsl') && !covered.has(file)) faults.push(`No workload compiles shaders/${file}.`);

const most = (field: 'registers' | 'spills'): number =>
  Math.max(...[...compiled.values()].flat().map((own) => own[field]));
console.log(`A compiler's figures for ${GPUS.join('/')}, by rows × features × clusters. They are not timings.\n`);
console.log(formatTable(lines, 1));
console.log(
  `\n${pipelines.length} pipelines of ${workloads.length} workloads: at most ${most('registers')} registers, and ${most('spills')} spilled.`,
);
for (const fault of faults) console.error(fault);
process.exit(faults.length > 0 ? 1 : 0);
