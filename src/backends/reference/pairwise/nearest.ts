import { type Reduction, smallest } from '../parts.js';

export const nearest: Reduction = (distances) => smallest(distances);
