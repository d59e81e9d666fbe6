/** Chooses what runs the passes over large data as the user gave it. */

import type { Scanners, ScanShape } from '../data/contracts.js';
import { type Execution, planFor } from '../engine/select.js';
import { DeviceError, type Warning, warning } from '../errors.js';

/**
 * A GPU takes f32 rows that are bound for it. WGSL has no f64, so all others go through the threads of `simd`. Where WebAssembly
 * cannot run the host reads them, with a warning.
 */
export async function openScanners(
  execution: Execution,
  clusters: number,
  { cells, isF32 }: ScanShape,
  warnings: Warning[],
): Promise<Scanners> {
  const unlessMissing = (error: unknown): undefined => {
    if (!(error instanceof DeviceError)) throw error;
  };
  const { backends } = await planFor({ ...execution, choice: undefined }, isF32 ? cells * clusters : 0);
  // A missing device is reported when the rows are loaded on it.
  const gpuScanner =
    isF32 && backends[0] === 'webgpu'
      ? await (await import('./webgpu/raw/scanner.js')).openGpuScanner(execution, warnings).catch(unlessMissing)
      : undefined;
  const scanner = await (await import('./simd/raw/scanner.js')).openScanner(execution.threads).catch((error) => {
    unlessMissing(error);
    if (!gpuScanner)
      warnings.push(warning('cpu-set-up', `${error.fault} The rows were checked and loaded by one JavaScript thread.`));
    return undefined;
  });
  return { scanner, gpuScanner };
}
