import fc from 'fast-check';
import jpeg from 'jpeg-js';
import { describe, expect, test } from 'vitest';
import { decodeImage, encodePng } from '../../src/vision/index.js';
import { largestDifference } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { disc, drawn, exif, png } from '../support/pictures.js';

describe('decodeImage', () => {
  const pair = { width: 2, height: 1 };

  test.each([
    ['grey', png(pair, [[7, 200]]), [7, 200]],
    ['grey of 1 bit', png({ width: 3, height: 2, depth: 1 }, [[0xa0], [0x40]]), [255, 0, 255, 0, 255, 0]],
    ['grey of 4 bits with a clear value', png({ ...pair, depth: 4 }, [[0x1f]], { tRNS: [0, 1] }), [17, 0, 255, 255]],
    ['grey of 16 bits', png({ ...pair, depth: 16 }, [[1, 2, 255, 0]]), [258, 65280]],
    ['grey and alpha', png({ ...pair, color: 4 }, [[1, 2, 3, 4]]), [1, 2, 3, 4]],
    [
      'a palette of 2 bits',
      png({ ...pair, depth: 2, color: 3 }, [[0x40]], { PLTE: [1, 2, 3, 4, 5, 6] }),
      [4, 5, 6, 1, 2, 3],
    ],
    [
      'a palette with alpha',
      png({ ...pair, color: 3 }, [[0, 1]], { PLTE: [1, 2, 3, 4, 5, 6], tRNS: [9] }),
      [1, 2, 3, 9, 4, 5, 6, 255],
    ],
    [
      'RGB with a palette to suggest',
      png({ ...pair, color: 2 }, [[1, 2, 3, 4, 5, 6]], { PLTE: [0, 0, 0] }),
      [1, 2, 3, 4, 5, 6],
    ],
    ['interlaced', png({ width: 2, height: 2, interlace: 1 }, [[1], [2], [3, 4]]), [1, 2, 3, 4]],
  ])('reads %s', async (_kind, bytes, values) => {
    expect([...(await decodeImage(bytes)).data]).toEqual(values);
  });

  test.each(
    ['123456', '321654', '654321', '456123', '142536', '415263', '635241', '362514'].map((order, at) => [
      at + 1,
      order,
    ]),
  )('turns orientation %i upright', async (orientation, order) => {
    const image = await decodeImage(
      png(
        { width: 3, height: 2 },
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
        { eXIf: exif(orientation) },
      ),
    );
    expect([image.width, image.data.join('')]).toEqual([orientation > 4 ? 2 : 3, order]);
  });

  test.each([true, false])('reads a JPEG from a camera on its side (little-endian: %s)', async (little) => {
    const stored = drawn(32, 16, (x) => (x < 16 ? [200, 0, 0, 255] : [0, 0, 200, 255]));
    const exifBuffer = Buffer.from([...Buffer.from('Exif\0\0'), ...exif(6, little)]);
    const { width, height, data } = await decodeImage(jpeg.encode({ ...stored, exifBuffer }, 95).data);
    expect([width, height]).toEqual([16, 32]);
    expect(largestDifference([...data.subarray(0, 3), ...data.subarray(-3)], [200, 0, 0, 0, 0, 200])).toBeLessThan(5);
  });

  const whole = jpeg.encode(disc([9, 9, 9, 255], [200, 200, 200, 255])).data;
  const huge = Buffer.from(whole).fill(255, whole.indexOf('ffc0', 0, 'hex') + 5, whole.indexOf('ffc0', 0, 'hex') + 9);

  test.each([
    [new Uint8Array(), 'unsupported-format', /empty/],
    [Buffer.from('GIF89a'), 'unsupported-format', /neither PNG nor JPEG/],
    ['photo.png', 'invalid-image', /bytes of a file/],
    [png(pair, [[7, 200]]).subarray(0, 50), 'damaged-file', /cut short/],
    [png({ width: 2, height: 9 }, [[7, 200]]), 'damaged-file', /cut short/],
    [png({ width: 2, height: 9, interlace: 1 }, [[7]]), 'damaged-file', /cut short/],
    [png({ ...pair, color: 3 }, [[0, 5]], { PLTE: [1, 2, 3] }), 'damaged-file', /color 5/],
    [png({ width: 9000, height: 9000 }, [[0]]), 'over-limit', /9000 × 9000.*50,000,000 pixels/],
    [png({ ...pair, depth: 1, interlace: 1 }, [[0], [0]]), 'unsupported-format', /interlac/],
    [whole.subarray(0, whole.length - 300), 'damaged-file', /JPEG/],
    [huge, 'over-limit', /65535 × 65535/],
  ])('refuses a bad file (%#)', async (bytes, code, message) => {
    await expect(decodeImage(bytes)).rejects.toEqual(refusal(message, code));
  });

  test('gives back what encodePng wrote, and any changed byte is an input error or harmless', async () => {
    const sides = fc.integer({ min: 1, max: 9 });
    const holds = async (width, height, channels, Values, at) => {
      const image = drawn(
        width,
        height,
        (x, y) => Array.from({ length: channels }, (_, j) => 977 * x + 31 * y + j),
        Values,
      );
      const bytes = await encodePng(image);
      expect(await decodeImage(bytes)).toEqual(image);
      bytes[at % bytes.length] ^= 16;
      await decodeImage(bytes).then(
        (read) => expect(read).toEqual(image),
        (error) => expect(error.name).toBe('InputError'),
      );
    };
    await fc.assert(
      fc.asyncProperty(
        sides,
        sides,
        fc.integer({ min: 1, max: 4 }),
        fc.constantFrom(Uint8Array, Uint16Array),
        fc.nat(),
        holds,
      ),
      { seed: 2 },
    );
  });
});
