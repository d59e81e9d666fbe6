// A kernel's private sums. The kernel says where each belongs with `slotOf(k)`.
@include parts/partials

var<private> sums: array<vec4f, ACCUMULATORS>;
