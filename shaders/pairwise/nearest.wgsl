// The least distance from any target.

const START = NO_DISTANCE;

fn fold(result: vec4f, distance: vec4f, i: u32, weight: vec4f) -> vec4f {
  return min(result, distance);
}
