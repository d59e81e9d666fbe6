/** What the pages of a TIFF file stand for: the slices of a volume, the channels of a microscope, or both. */

import { bandNames } from '../../../vision/segmentation/bands/bands.js';
import type { Page } from './pages.js';
import { COMPRESSION, TAGS } from './tags.js';

/** The pages of each slice. All their samples together are its bands. */
export type Stack = Page[][];

function attribute(description: string, name: string): string | undefined {
  return new RegExp(`\\b${name}=["']?(\\w+)`).exec(description)?.[1];
}

export function isImageJ(page: Page): boolean {
  return page.text(TAGS.description).startsWith('ImageJ=');
}

/** The images of a file. In a large stack of ImageJ only the first has a directory, and the others follow it. */
export function imagesOf(pages: readonly Page[], fileBytes: number): Page[] {
  const [first] = pages;
  const claimed = isImageJ(first) ? Number(attribute(first.text(TAGS.description), 'images') ?? 1) : 1;
  if (pages.length > 1 || claimed === 1 || first.compression !== COMPRESSION.none) return [...pages];
  const bytes = first.lengths.reduce((total, length) => total + length, 0);
  if (!(claimed * Math.max(1, bytes) <= fileBytes))
    throw new Error(`it has ${fileBytes} bytes, and claims ${claimed} images`);
  return Array.from({ length: claimed }, (_, at) => ({
    ...first,
    offsets: first.offsets.map((offset) => offset + at * bytes),
  }));
}

/** The channels that ImageJ or OME declares, and how many pages lie between two channels of one slice. */
function channelsOf(page: Page): { channels: number; step: number } {
  const description = page.text(TAGS.description);
  const size = (name: string): number => Number(attribute(description, name) ?? 1);
  if (isImageJ(page)) return { channels: size('channels'), step: 1 };
  const [, quicker = ''] = /^XY([ZT]*)C/.exec(attribute(description, 'DimensionOrder') ?? '') ?? [];
  const step = [...quicker].reduce((product, axis) => product * size(`Size${axis}`), 1);
  return { channels: Math.max(1, size('SizeC') / page.samples), step };
}

/** Whether the file says what its pages are. */
export function hasAxes(page: Page): boolean {
  return /\b(channels|SizeC)=/.test(page.text(TAGS.description));
}

export function stackOf(pages: readonly Page[]): Stack {
  const { channels, step } = channelsOf(pages[0]);
  if (pages.length % (channels * step) !== 0) return pages.map((page) => [page]);
  return Array.from({ length: pages.length / channels }, (_, slice) =>
    Array.from(
      { length: channels },
      (_, channel) => pages[(slice % step) + step * (channel + channels * Math.floor(slice / step))],
    ),
  );
}

function unescaped(text: string): string {
  const marks: Record<string, string> = { lt: '<', gt: '>', quot: '"', apos: "'" };
  return text.replace(/&(?:amp;)*(?:(lt|gt|quot|apos);)?/g, (_, name) => marks[name] ?? '&');
}

/** The names that GDAL or OME gives to all of so many bands, or else `band_1`, `band_2` and so on. */
export function namesOf(page: Page, bands: number): string[] {
  const described = page.text(TAGS.gdalMetadata).matchAll(/<Item name="DESCRIPTION" sample="\d+"[^>]*>([^<]+)</g);
  const channels = page.text(TAGS.description).matchAll(/<Channel\b[^>]*? Name="([^"]+)"/g);
  const [names] = [described, channels]
    .map((matches) => [...matches].map(([, name]) => unescaped(name)))
    .filter((own) => own.length === bands && new Set(own).size === bands);
  return names ?? bandNames(bands);
}
