const TABLE: usize = 256;
/** @inline */
export function tune(i: i32): f32 {
  return load<f32>(TABLE + i * 4);
}
export function setTune(i: i32, v: f32): void {
  store<f32>(TABLE + i * 4, v);
}
