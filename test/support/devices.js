import { setImmediate } from 'node:timers/promises';
import { adapterOn, routes } from '../../src/platform/dawn.js';

/**
 * On Linux both software adapters must be there. Elsewhere the machine's own GPU is tested. The quick tests use none.
 */
export const ADAPTERS =
  process.env.MODE === 'quick' ? [] : process.platform === 'linux' ? ['llvmpipe', 'swiftshader'] : ['hardware'];

/** The quickest adapter as a list, which is empty in the quick tests. */
export const FIRST_ADAPTER = ADAPTERS.slice(0, 1);

/** A new device with WebGPU's default limits. A missing adapter is a failure. */
export async function newDevice(name, requiredFeatures = []) {
  const route = routes().find((candidate) => candidate.name === name);
  const adapter = route && (await adapterOn(route));
  if (!adapter) throw new Error(`The ${name} adapter is missing. On Debian, "npm test" installs it.`);
  return adapter.requestDevice({ requiredFeatures });
}

const devices = new Map();

export function deviceOf(name) {
  if (!devices.has(name)) devices.set(name, newDevice(name));
  return devices.get(name);
}

/** The options that put a fit on a back end, or on an adapter. */
export async function on(target) {
  return ADAPTERS.includes(target) ? { device: await deviceOf(target) } : { backend: target };
}

/** One of each kind. The quick tests leave out the slow f64 one. */
export const BACKENDS = ADAPTERS.length > 0 ? ['reference', 'simd', ...FIRST_ADAPTER] : ['simd'];
export const ALL_TARGETS = ['reference', 'simd', ...ADAPTERS];

/**
 * A real device that reports other limits, fails if they are passed, and counts what is asked of it. `refuses` says by
 * the number of a readback whether that is rejected. With a stopped `clock`, each wait takes `waitMs` on it.
 */
export function watch(real, lower = {}, { clock, waitMs = 0, refuses = () => false } = {}) {
  const limits = {};
  for (const name in real.limits) limits[name] = lower[name] ?? real.limits[name];
  const seen = {
    readbacks: 0,
    submits: 0,
    buffers: 0,
    live: 0,
    uploaded: 0,
    downloaded: 0,
    waiting: 0,
    mostWaiting: 0,
    shaders: [],
  };
  let checking = 0;
  async function late(wait) {
    seen.mostWaiting = Math.max(seen.mostWaiting, ++seen.waiting);
    const due = clock && clock.now + waitMs;
    try {
      await wait;
      if (!clock) return;
      // The clock moves on only when the product has nothing left to do but wait.
      do await setImmediate();
      while (checking > 0);
      clock.now = Math.max(clock.now, due);
    } finally {
      seen.waiting--;
    }
  }
  const around = (target, overrides) =>
    new Proxy(target, {
      get: (_, key) => overrides[key] ?? (typeof target[key] === 'function' ? target[key].bind(target) : target[key]),
    });
  const after = (object, method, note) => {
    const original = object[method].bind(object);
    object[method] = (...words) => {
      note();
      return original(...words);
    };
  };
  const device = around(real, {
    limits,
    popErrorScope() {
      checking++;
      return real.popErrorScope().finally(() => checking--);
    },
    createShaderModule(descriptor) {
      seen.shaders.push(descriptor);
      return real.createShaderModule(descriptor);
    },
    queue: around(real.queue, {
      onSubmittedWorkDone: () => late(real.queue.onSubmittedWorkDone()),
      submit(commands) {
        seen.submits += commands.length;
        real.queue.submit(commands);
      },
      writeBuffer(buffer, offset, data, ...range) {
        seen.uploaded += data.byteLength;
        real.queue.writeBuffer(buffer, offset, data, ...range);
      },
    }),
    createBuffer(descriptor) {
      if (descriptor.size > limits.maxBufferSize) throw new Error(`A buffer of ${descriptor.size} bytes is too large.`);
      const buffer = real.createBuffer(descriptor);
      seen.buffers++;
      seen.live++;
      const map = buffer.mapAsync.bind(buffer);
      buffer.mapAsync = (...range) => {
        seen.downloaded += buffer.size;
        return refuses(++seen.readbacks)
          ? Promise.reject(new DOMException('Busy.', 'OperationError'))
          : late(map(...range));
      };
      after(buffer, 'destroy', () => seen.live--);
      return buffer;
    },
    createBindGroup(descriptor) {
      const sizes = descriptor.entries.map(({ resource }) => resource.size ?? resource.buffer.size);
      if (Math.max(...sizes) > limits.maxStorageBufferBindingSize)
        throw new Error(`Bindings of ${sizes} are too large.`);
      return real.createBindGroup(descriptor);
    },
  });
  return { device, seen };
}

export const USAGE = { MAP_READ: 0x1, COPY_SRC: 0x4, COPY_DST: 0x8, VERTEX: 0x20, STORAGE: 0x80 };

/** A matrix of f32 in a buffer that only shaders can read. */
export function toBuffer(device, { data, rows, cols }, usage = USAGE.STORAGE) {
  const buffer = device.createBuffer({ size: data.byteLength, usage, mappedAtCreation: true });
  new Float32Array(buffer.getMappedRange()).set(data);
  buffer.unmap();
  return { buffer, rows, cols };
}

export async function readBuffer(device, buffer, Type) {
  const staging = device.createBuffer({ size: buffer.size, usage: USAGE.MAP_READ | USAGE.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(USAGE.MAP_READ);
  return new Type(staging.getMappedRange().slice(0));
}
