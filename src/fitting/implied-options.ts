/** Options that data bring along, such as the gradients of a picture's edge points. An algorithm takes those that it knows. */
export const impliedOptions: WeakMap<object, Record<string, unknown>> = new WeakMap();
