/** Grbl's processor has only 32-bit floats, and whether an arc passes can hang on their last bit. */
export const f32 = Math.fround;

export const INCH = f32(25.4);

/** A float as the firmware casts it to an integer: cut towards zero, and 0 where 32 bits cannot hold it. */
export function toInt32(value: number): number {
  return Math.abs(value) < 2 ** 32 ? value | 0 : 0;
}

/** A float cast to one byte, which wraps: to Grbl, L258 is L2. */
export function toByte(value: number): number {
  return toInt32(value) & 0xff;
}

export function hypot32(a: number, b: number): number {
  return f32(Math.sqrt(f32(f32(a * a) + f32(b * b))));
}
