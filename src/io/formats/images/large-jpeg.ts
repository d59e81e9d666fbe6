/** Decodes a photograph with MozJPEG, which needs a third of the memory of the portable decoder. */
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Image } from '../../../vision/image.js';

/** The pixels as they are stored, or null if the decoder has any complaint. */
export async function decodeLargeJpeg(bytes: Uint8Array): Promise<Image | null> {
  const { default: instantiate } = await import('@jsquash/jpeg/codec/dec/mozjpeg_dec.js');
  const wasmBinary = await readFile(createRequire(import.meta.url).resolve('@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm'));
  let isSound = true;
  const printErr = (): void => {
    isSound = false;
  };
  try {
    const decoded = (await instantiate({ wasmBinary, printErr })).decode(bytes as BufferSource, false);
    return decoded && isSound ? { width: decoded.width, height: decoded.height, data: decoded.data } : null;
  } catch {
    return null;
  }
}
