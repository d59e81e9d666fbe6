/** The main view: a scatter plot or a picture. */

import type { Scatter } from '../src/report/report-data.js';
import { scatter } from '../src/report/scatter.js';
import { element, fitted } from '../src/report/sections.js';
import type { Image } from '../src/vision/image.js';
import type { Field } from './field.js';
import { byId } from './form.js';

/** Of 8-bit RGB or RGBA. */
function canvasOf({ width, height, data }: Image): HTMLCanvasElement {
  const pixels = new ImageData(width, height);
  const channels = data.length / (width * height);
  for (let at = 0; at < pixels.data.length; at++)
    pixels.data[at] = at % 4 < channels ? data[(at >> 2) * channels + (at % 4)] : 255;
  const canvas = element('canvas', { width, height, role: 'img', ariaLabel: 'The picture' });
  canvas.getContext('2d')?.putImageData(pixels, 0, 0);
  return canvas;
}

export function show(view: Scatter | Image | null, field?: Field | null): void {
  const stage = byId('stage');
  if (!view) stage.replaceChildren(element('p', { className: 'note' }, 'There is nothing to draw yet. Press Run.'));
  else if ('data' in view) stage.replaceChildren(canvasOf(view));
  else {
    const backdrop = field ? { ...field, url: canvasOf(field.image).toDataURL() } : undefined;
    stage.replaceChildren(fitted((width) => scatter(view, width, backdrop), stage.clientWidth));
  }
}
