import { type KernelValue, raise } from '../parts.js';

/** K = (rate x·y + offset)^degree */
export const polynomial: KernelValue = ({ rate, offset, degree }, { values, features }, row, targets, target) => {
  let dot = 0;
  for (let j = 0; j < features; j++) dot += values[row * features + j] * targets.values[target * features + j];
  return raise(rate * dot + offset, degree);
};
