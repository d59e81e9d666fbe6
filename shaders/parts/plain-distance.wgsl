// The fuzzy rule on the distances as they are.
@include parts/fuzzy-rule

fn ruleDistance(i: u32) -> vec4f {
  return distanceTo(i);
}
