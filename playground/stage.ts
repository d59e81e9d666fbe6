/** The main view: a scatter plot or a picture. */

import { element } from '../src/report/view/elements.js';
import { scatter } from '../src/report/view/scatter.js';
import type { Image } from '../src/vision/image.js';
import type { Field, Picture, View } from './messages.js';

/** The image must be 8-bit RGB or RGBA. */
function canvasOf({ width, height, data }: Image): HTMLCanvasElement {
  const pixels = new ImageData(width, height);
  const channels = data.length / (width * height);
  if (channels === 4) pixels.data.set(data);
  else
    for (let at = 0; at < pixels.data.length; at++) pixels.data[at] = at % 4 < 3 ? data[(at >> 2) * 3 + (at % 4)] : 255;
  const canvas = element('canvas', { width, height, role: 'img', ariaLabel: 'The picture' });
  canvas.getContext('2d')?.putImageData(pixels, 0, 0);
  return canvas;
}

function pictureOf({ image, marks }: Picture): HTMLElement {
  const numbers = marks.map(({ x, y, text }) => {
    const mark = element('span', { className: 'mark' }, text);
    Object.assign(mark.style, {
      left: `${(100 * (x + 0.5)) / image.width}%`,
      top: `${(100 * (y + 0.5)) / image.height}%`,
    });
    return mark;
  });
  const holder = element('div', { className: 'picture' }, canvasOf(image), ...numbers);
  holder.style.setProperty('--shape', String(image.width / image.height));
  return holder;
}

/** `width` is the room that it has. */
export function drawView(view: View, field: Field | null, width: number): HTMLElement {
  if ('image' in view) return pictureOf(view);
  return scatter(view, field ? { ...field, url: canvasOf(field.image).toDataURL() } : undefined, width);
}
