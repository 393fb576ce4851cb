// Apart from the algorithms, so that the command line can list the choices without loading them.
export const METHODS = ['euclid', 'symmetric', 'causal', 'nearest', 'lattice'] as const;
export type Method = (typeof METHODS)[number];

/** By the product of the steps' condition numbers, or by their largest tap. */
export const RANKINGS = ['condition', 'taps'] as const;
export type Ranking = (typeof RANKINGS)[number];
