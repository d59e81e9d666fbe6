/** Few algorithms step after each row, so that pass loads when it is first made. */

import type { Dataset } from '../data/dataset.js';
import type { OnlinePass } from './online-pass.js';

export function hostOnlinePass(dataset: Dataset): OnlinePass {
  const pass: OnlinePass = async (...given) => {
    const { visitRows } = await import('./visit-rows.js');
    return visitRows(dataset, ...given);
  };
  return Object.assign(pass, { hostOnly: true });
}
