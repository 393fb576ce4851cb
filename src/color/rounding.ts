/** Adams's seven rounding operators. A position in this list is the operator's id in a file. */
export const ROUNDINGS = ['floor', 'bfloor', 'ceil', 'bceil', 'trunc', 'btrunc', 'rafz'] as const;
export type Rounding = (typeof ROUNDINGS)[number];

export function round(rounding: Rounding, value: number): number {
  switch (rounding) {
    case 'floor':
      return Math.floor(value);
    case 'bfloor':
      return Math.floor(value + 0.5);
    case 'ceil':
      return Math.ceil(value);
    case 'bceil':
      return Math.ceil(value - 0.5);
    case 'trunc':
      return Math.trunc(value);
    case 'btrunc':
      return value < 0 ? Math.ceil(value - 0.5) : Math.floor(value + 0.5);
    case 'rafz':
      return value < 0 ? Math.floor(value) : Math.ceil(value);
  }
}
