// The least distance among the targets whose scalar 0 exceeds the row's weight.

const START = NO_DISTANCE;

fn fold(result: vec4f, distance: vec4f, i: u32, weight: vec4f) -> vec4f {
  return select(result, min(result, distance), vec4f(scalar(i, 0u)) > weight);
}
