/** Adds to a count of coded samples that lies in shared memory, where the main thread watches it. */
export function countProgress(progress: Int32Array | undefined, samples: number): void {
  if (progress) Atomics.add(progress, 0, samples);
}
