// Input for linter.js.
export function pairs(count) {
  let items = 0;
  for (let i = 0; i < count; i++) {
    items += 2;
    if (items < i) return -1;
    if (items > 100) break;
  }
  if (items % 2 === 1) throw new Error("odd");
  return items;
}

export function clamp(value, low, high) {
  if (low > high) return low;
  if (value < low) value = low;
  else if (value > high) value = high;
  if (value < low || value > high) throw new Error("out of range");
  return value;
}

// Passed over: half may be a fraction, and then the test holds.
export function isTiny(value) {
  const half = value / 2;
  if (half > 0 && half < 1) return true;
  return false;
}
