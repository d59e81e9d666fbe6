/** The optional peer gpu.js, on a WebGL2 context.  */
import { DeviceError, messageOf } from '../errors.js';
import { phrase, setting } from '../phrase.js';
import type { GpuJs } from './gpu-js-types.js';
import { isSoftwareName } from './platform.js';

type Library = (new (settings: object) => GpuJs['gpu']) & Pick<GpuJs, 'input'>;

/** A WebGL2 context, or null unless it can render to floats. */
function createContext(): WebGL2RenderingContext | null {
  const gl =
    globalThis.OffscreenCanvas && new OffscreenCanvas(1, 1).getContext('webgl2', { antialias: false, depth: false });
  return gl?.getExtension('EXT_color_buffer_float') ? gl : null;
}

/**
 * The global key under which gpu.js is kept. A module runs once, so every copy of this package in a page must find it
 * in one place.
 */
const KEPT: unique symbol = Symbol.for('softmeans.gpu.js');

/** What webpack adds to `import.meta`. */
declare global {
  interface ImportMeta {
    webpack?: number;
    webpackContext(folder: string, options: object): { (file: string): Promise<unknown>; keys(): string[] };
  }
}

/** Looks for gpu.js beside this package. webpack fails on a missing module, but not on a search that finds none. */
async function searchBeside(): Promise<unknown> {
  // From dist/browser/parts-*/ to node_modules/. The exclusion keeps the search out of every other folder.
  const found = import.meta.webpackContext('../../../..', {
    mode: 'lazy',
    regExp: /^\.\/gpu\.js\/dist\/gpu-browser\.min\.js$/,
    exclude: /^(?!.*[\\/]gpu\.js([\\/]dist([\\/]gpu-browser\.min\.js)?)?$)/,
  });
  const [file] = found.keys();
  if (!file) throw new Error('it is not installed');
  return found(file);
}

/**
 * Loads gpu.js from a bundler, an import map or a script tag. It takes the global `GPU` from WebGPU, which gets it
 * back.
 */
async function loadLibrary(): Promise<Library> {
  const asLibrary = (found: unknown): Library | undefined =>
    (found as Library)?.prototype?.createKernel ? (found as Library) : undefined;
  const inGlobal = (): Library | undefined => asLibrary(Reflect.get(globalThis, 'GPU'));
  const known = Reflect.get(globalThis, KEPT) ?? inGlobal();
  if (known) return known;
  const before = Object.getOwnPropertyDescriptor(globalThis, 'GPU');
  // webpack drops the second branch unread.
  // Other bundlers let a missing module pass only if its failure is caught right here.
  const loaded: unknown = await (import.meta.webpack
    ? searchBeside().catch((error) => error)
    : import(/* turbopackOptional: true */ 'gpu.js').catch((error) => error));
  const library = Reflect.get(globalThis, KEPT) ?? asLibrary(Reflect.get(Object(loaded), 'default')) ?? inGlobal();
  Reflect.set(globalThis, KEPT, library);
  if (before) Object.defineProperty(globalThis, 'GPU', before);
  else Reflect.deleteProperty(globalThis, 'GPU');
  if (library) return library;
  const reason = loaded instanceof Error ? ` (${messageOf(loaded)})` : '';
  throw new DeviceError(
    'no-gpujs',
    `gpu.js could not be loaded${reason}.`,
    'Run "npm install gpu.js", or name it in the import map.',
  );
}

export async function openGpuJs(): Promise<GpuJs> {
  const gl = createContext();
  if (!gl)
    throw new DeviceError(
      'no-webgl',
      'This browser offers no WebGL2 with float textures.',
      phrase`Pass ${setting('backend', 'auto')}.`,
    );
  const Gpu = await loadLibrary();
  return { gl, gpu: new Gpu({ mode: 'webgl2', canvas: gl.canvas, context: gl }), input: Gpu.input };
}

export async function hasHardwareGpuJs(): Promise<boolean> {
  const gl = createContext();
  const name = gl?.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  gl?.getExtension('WEBGL_lose_context')?.loseContext();
  return gl !== null && !isSoftwareName(name) && loadLibrary().then(Boolean, () => false);
}
