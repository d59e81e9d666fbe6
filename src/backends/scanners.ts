/** Chooses what runs the passes over large data as the user gave it. */

import type { DeviceMatrix, Scanner } from '../data/scanner.js';
import { HOST_SCANNER } from '../data/scanner.js';
import { wholeWork } from '../engine/outlook.js';
import type { Execution } from '../engine/select.js';
import { planFor } from '../engine/select.js';
import type { Warning } from '../errors.js';
import { DeviceError, warning } from '../errors.js';
/** What the choice of a scanner depends on. */
export interface ScanRequest {
  /** The number of rows, or 0 if that is unknown. */
  rows: number;
  features: number;
  /** Whether a GPU could take the values as they are. */
  isF32: boolean;
  clusters: number;
  buffer: DeviceMatrix | null;
}

/**
 * A GPU takes f32 rows that are bound for it. WGSL has no f64, so all others go through the threads of `simd`. Where
 * WebAssembly cannot run, the host reads them, with a warning.
 */
export async function chooseScanner(request: ScanRequest, execution: Execution, warnings: Warning[]): Promise<Scanner> {
  const { isF32, clusters, buffer } = request;
  const asFault = (error: unknown): DeviceError | Promise<never> =>
    error instanceof DeviceError ? error : Promise.reject(error);
  const { backends } = await planFor(execution, isF32 ? wholeWork(request, clusters, execution.outlook) : 0);
  const { openThreadScanner } = await import('./simd/raw/scanner.js');
  const threads = await openThreadScanner(execution.threads).catch(asFault);
  const fallback = threads instanceof DeviceError ? HOST_SCANNER : threads;
  if (isF32 && backends[0] === 'webgpu') {
    const { openGpuScanner } = await import('./webgpu/raw/scanner.js');
    const scanner = await openGpuScanner(execution, fallback, buffer, warnings).catch(asFault);
    // A missing device is reported when the rows are loaded on it.
    if (!(scanner instanceof DeviceError)) return scanner;
  }
  if (threads instanceof DeviceError)
    warnings.push(warning('cpu-set-up', `${threads.fault} The rows were checked and loaded by one JavaScript thread.`));
  return fallback;
}
