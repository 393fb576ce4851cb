/** Linear between powers of two. Unlike `Math.log2` it is the same on every machine, and so is the file. */
export function coarseLog2(value: number): number {
  const whole = 31 - Math.clz32(value);
  return whole + value / (1 << whole) - 1;
}
