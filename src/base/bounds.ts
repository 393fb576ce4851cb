/** The values that a channel's samples take. The models spend no probability outside them. */
export interface Bounds {
  least: number;
  greatest: number;
}

export function measureBounds(data: ArrayLike<number>): Bounds {
  let [least, greatest] = [data[0], data[0]];
  for (let index = 1; index < data.length; index++) {
    const value = data[index];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return { least, greatest };
}
