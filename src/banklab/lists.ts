/** 0, 1, ... count - 1 */
export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** The first of the items with the lowest cost. There must be one. */
export function leastBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  return items[costs.reduce((best, value, index) => (value < costs[best] ? index : best), 0)];
}

export const tabulate = <Entry>(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => Entry,
): Entry[][] => range(rows).map((row) => range(columns).map((column) => entry(row, column)));
