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

/** Four of the operators are sign·floor(sign·value + bias), a form that inner loops run without a branch. */
export const AS_FLOOR: Partial<Record<Rounding, { sign: number; bias: number }>> = {
  floor: { sign: 1, bias: 0 },
  bfloor: { sign: 1, bias: 0.5 },
  ceil: { sign: -1, bias: 0 },
  bceil: { sign: -1, bias: 0.5 },
};
