// IEEE 754 floats of 16 bits: a sign, 5 bits of exponent and 10 of fraction.

const INFINITY = 0x7c00;

export function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

/** The bits of the nearest one. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return INFINITY | 0x200;
  const magnitude = Math.abs(value);
  const exponent = Math.max(-14, Math.min(16, Math.floor(Math.log2(magnitude))));
  // A fraction that rounds up to 1 carries into the exponent.
  const bits = 1024 * (exponent + 14) + Math.round(magnitude * 2 ** (10 - exponent));
  return (value < 0 ? 0x8000 : 0) | Math.min(bits, INFINITY);
}
