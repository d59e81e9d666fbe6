// Checks the rows, and takes the range and the moments of each feature. An invocation has one feature of RUN rows.
// They lie STRIDE apart, so that neighbouring invocations read neighbouring cells.
@include raw/window

struct Measure {
  // The bits of the least and the greatest value.
  low: u32,
  high: u32,
  weight: f32,
  // The weighted mean and scatter of (x − low) / (high − low), which neither overflow nor vanish in any unit.
  mean: f32,
  scatter: f32,
  // 1 + the first row whose value is NaN or infinite, or else 0.
  invalid: u32,
}

// [run][feature]
@group(0) @binding(4) var<storage, read_write> measures: array<Measure>;

const EXPONENT = 0x7f800000u;

// Maps the bits of floats to integers in the same order, and back. Comparing floats would take subnormals for 0.
fn ordered(bits: i32) -> i32 {
  return select(bits, bits ^ 0x7fffffff, bits < 0);
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let run = id.x / FEATURES;
  let j = id.x % FEATURES;
  let first = run / STRIDE * STRIDE * RUN + run % STRIDE;
  let end = min(window.rows, first + STRIDE * RUN);
  if first >= end {
    return;
  }
  var own: Measure;
  var low = 0x7fffffffi;
  var high = -0x7fffffffi;
  for (var row = first; row < end; row += STRIDE) {
    let bits = bitsAt(row, j);
    if (bits & EXPONENT) == EXPONENT && own.invalid == 0u {
      own.invalid = row + 1u;
    }
    if weightOf(row) > 0.0 {
      low = min(low, ordered(bitcast<i32>(bits)));
      high = max(high, ordered(bitcast<i32>(bits)));
    }
  }
  own.low = bitcast<u32>(ordered(low));
  own.high = bitcast<u32>(ordered(high));
  let origin = bitcast<f32>(own.low);
  let range = max(bitcast<f32>(own.high) - origin, TINY.x);
  // Welford's (1962) update.
  for (var row = first; row < end; row += STRIDE) {
    let weight = weightOf(row);
    if weight > 0.0 {
      let value = (bitcast<f32>(bitsAt(row, j)) - origin) / range;
      let difference = value - own.mean;
      let before = own.weight;
      own.weight += weight;
      let step = difference * (weight / own.weight);
      own.mean += step;
      own.scatter += before * difference * step;
    }
  }
  measures[id.x] = own;
}
