/** A program's bytes. They are read in pieces and by position, so a file of any size takes constant memory. */
export interface Source {
  /** Shown in diagnostics. */
  readonly name: string;
  /** Fills `into` from `position` and returns the number of bytes read: 0 only at the end. */
  read(into: Uint8Array, position: number): number;
  /** Finds a subroutine file by its bare name, such as "pocket.ngc". Without it, there are none. */
  find?(fileName: string): Source | undefined;
}

export function textSource(content: string | Uint8Array, name = "<input>"): Source {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return {
    name,
    read(into: Uint8Array, position: number): number {
      const piece = bytes.subarray(position, position + into.length);
      into.set(piece);
      return piece.length;
    },
  };
}
