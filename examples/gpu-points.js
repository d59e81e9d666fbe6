// One shader makes points, softmeans clusters them where they lie, and another shader draws them by their memberships.
// Run "npm run build", serve this repository with "npx vite", and open /examples/gpu-points.html.
import { fcm } from 'softmeans';

const ROWS = 400000;
const CLUSTERS = 5;

const SCATTER = `
  @group(0) @binding(0) var<storage, read_write> points: array<vec2f>;

  fn random(seed: u32) -> f32 {
    var bits = (seed ^ (seed >> 16u)) * 0x45d9f3bu;
    bits = (bits ^ (bits >> 16u)) * 0x45d9f3bu;
    return (f32((bits ^ (bits >> 16u)) >> 8u) + 1.0) / 16777216.0;
  }

  fn direction(turns: f32) -> vec2f {
    return vec2f(sin(6.2832 * turns), cos(6.2832 * turns));
  }

  // Gaussian clouds on a ring.
  @compute @workgroup_size(64)
  fn main(@builtin(global_invocation_id) id: vec3u) {
    let away = 0.11 * sqrt(-2.0 * log(random(2u * id.x + 1u)));
    points[id.x] = 0.52 * direction(f32(id.x % ${CLUSTERS}) / ${CLUSTERS}) + away * direction(random(2u * id.x + 2u));
  }`;

const DRAW = `
  struct Dot { @builtin(position) place: vec4f, @location(0) color: vec4f }

  // A point has the hue of its label, and is the paler the less it belongs there.
  @vertex
  fn place(@location(0) point: vec2f, @location(1) label: i32, @location(2) first: vec4f, @location(3) fifth: f32) -> Dot {
    let hue = 0.45 + 0.4 * cos(6.2832 * (f32(label) / ${CLUSTERS} + vec3f(0.0, 0.33, 0.67)));
    let membership = max(max(max(first.x, first.y), max(first.z, first.w)), fifth);
    return Dot(vec4f(point, 0.0, 1.0), vec4f(mix(vec3f(0.85), hue, membership * membership), 1.0));
  }

  @fragment
  fn paint(dot: Dot) -> @location(0) vec4f {
    return dot.color;
  }`;

function submit(device, record) {
  const encoder = device.createCommandEncoder();
  record(encoder).end();
  device.queue.submit([encoder.finish()]);
}

function scatter(device, buffer) {
  const compute = { module: device.createShaderModule({ code: SCATTER }) };
  const pipeline = device.createComputePipeline({ layout: 'auto', compute });
  const entries = [{ binding: 0, resource: { buffer } }];
  submit(device, (encoder) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(ROWS / 64);
    return pass;
  });
}

function draw(device, buffers) {
  const context = document.querySelector('canvas').getContext('webgpu');
  const format = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device, format });
  const module = device.createShaderModule({ code: DRAW });
  const attribute = (shaderLocation, format, offset = 0) => ({ shaderLocation, format, offset });
  const layouts = [
    { arrayStride: 8, attributes: [attribute(0, 'float32x2')] },
    { arrayStride: 4, attributes: [attribute(1, 'sint32')] },
    { arrayStride: 4 * CLUSTERS, attributes: [attribute(2, 'float32x4'), attribute(3, 'float32', 16)] },
  ];
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers: layouts },
    fragment: { module, targets: [{ format }] },
    primitive: { topology: 'point-list' },
  });
  const view = context.getCurrentTexture().createView();
  submit(device, (encoder) => {
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view, clearValue: [1, 1, 1, 1], loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(pipeline);
    for (const [slot, buffer] of buffers.entries()) pass.setVertexBuffer(slot, buffer);
    pass.draw(ROWS);
    return pass;
  });
}

async function main() {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) return 'This browser offers no WebGPU adapter.';
  const device = await adapter.requestDevice();
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.VERTEX;
  const [points, labels, memberships] = [2, 1, CLUSTERS].map((cols) =>
    device.createBuffer({ size: 4 * ROWS * cols, usage }),
  );
  scatter(device, points);

  const rows = { buffer: points, rows: ROWS, cols: 2 };
  const model = await fcm(rows, { device, clusters: CLUSTERS });
  await model.predict(rows, { device, into: { labels, memberships } });

  draw(device, [points, labels, memberships]);
  await device.queue.onSubmittedWorkDone();
  return `${ROWS.toLocaleString('en')} points in ${model.clusters} fuzzy clusters. The paler a point, the less it belongs to its cluster.`;
}

document.querySelector('[role=status]').textContent = await main().catch((error) => error.message);
