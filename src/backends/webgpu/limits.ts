/** The bounds that hold on every device. */

import { DeviceError } from '../../errors.js';
import type { Gpu } from './gpu.js';

/** The largest alignment that a device may ask of a binding's offset. */
export const BINDING_ALIGNMENT = 256;
/** The most turns of an invocation's loops, all together. llvmpipe silently ends them after 65,535. */
export const MOST_TURNS = 2 ** 15;
/** The most workgroups whose partial sums go into one total. */
export const MOST_GROUPS = 512;
/** The most workgroups along one dimension. */
export const MOST_WORKGROUPS = 2 ** 16 - 1;
/** The most bytes that the kernels of a pass leave to each other. */
export const LARGEST_TILE = 2 ** 27;

/** The largest piece that cuts `total` into as few and as even pieces as `most` allows. */
export function evenPiece(total: number, most: number): number {
  return Math.ceil(total / Math.ceil(total / most));
}

export function requireBinding(gpu: Gpu, bytes: number, what: string): void {
  if (bytes <= gpu.bindingBytes) return;
  const fault = `${what} take ${bytes} bytes, but this device binds at most ${gpu.bindingBytes}.`;
  throw new DeviceError('over-limit', fault, "Ask it for higher limits, or use the 'simd' back end.");
}

/** Where to cut `total` into as few pieces as `most` allows, whose sizes differ by 1 at most. It has both ends. */
export function evenCuts(total: number, most: number): number[] {
  const pieces = Math.ceil(total / most);
  return Array.from({ length: pieces + 1 }, (_, at) => Math.ceil((at * total) / pieces));
}
