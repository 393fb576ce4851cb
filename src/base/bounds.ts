/** The values that a channel's samples take. The models spend no probability outside them. */
export interface Bounds {
  least: number;
  greatest: number;
}

/** Of every `step`th value from `first` on. */
export function measureBounds(data: ArrayLike<number>, first = 0, step = 1): Bounds {
  let [least, greatest] = [data[first], data[first]];
  for (let index = first; index < data.length; index += step) {
    const value = data[index];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return { least, greatest };
}
