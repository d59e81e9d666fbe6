// The fuzzy rule on the distances as they are.
@include parts/fuzzy-rule

fn ruleDistance(i: u32, distance: vec4f) -> vec4f {
  return distance;
}
