/** Seeded lines that are nearly G-code: odd numbers, spacing and comments, and arcs at the edge of the tolerance. */
export function randomLines(seed: number, count: number): string[] {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const one = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)];
  const of = (choices: string) => one(choices.split(" "));
  const some = (most: number, make: () => string) => Array.from({ length: Math.floor(random() * (most + 1)) }, make);
  const decimal = (size: number) => ((random() - 0.3) * size).toFixed(one([0, 1, 3, 4, 7]));

  const odd = () =>
    one([
      "",
      of(". - +5 -0 .5 5. -.001 1.2.3 1e3 --1 1,5 #1 [2] 0000000012.5 0.000000009 123456789 255 255.5 256 258 276"),
      of("10000000 10000001 3000000000 5000000000 16384 65536 1.004 1.006 0.999 99999999999999999999"),
    ]);
  const code = () =>
    random() < 0.9
      ? of(
          "G0 G1 G1 G2 G3 G4 G10 G17 G18 G19 G20 G21 G28 G28.1 G30 G30.1 G38.2 G38.3 G38.4 G38.5 G40 G43.1 G49 G53 " +
            "G54 G55 G59 G61 G80 G90 G91 G91.1 G92 G92.1 G93 G94 G94 M0 M1 M2 M3 M4 M5 M8 M9 M30 G00 G01 M03",
        )
      : one([
          of("G5 G38 G38.1 G41 G43 G49.5 G59.1 G61.1 G64 G81 G90.1 G92.2 G10.5 G0.5 M6 M7 M3.5"),
          of("G M") + odd(),
        ]);
  const word = () => {
    const letter = random() < 0.8 ? of("X Y Z X Y Z F F S") : of("I J K R P L T N I J P A E H D Q O");
    return letter + (random() < 0.1 ? odd() : random() < 0.3 ? of("0 1 2 6 7 20") : decimal(100));
  };
  const soup = () => [...some(2, code), ...some(3, word)].sort(() => random() - 0.5).join(" ");
  const origin = () => `G10 L${of("2 20 2 20 1 258")} P${of("0 1 2 6 7 1.5 257")} ${some(2, word).join(" ")}`;
  const long = () => `G0 X1.${"0".repeat(70 + Math.floor(random() * 8))}`;

  /** A move to a known start, then an arc whose end misses the circle by about what Grbl allows. */
  function arc() {
    const inches = random() < 0.3;
    const [plane, u, v, i, j] = one(["G17 X Y I J", "G18 Z X K I", "G19 Y Z J K"]).split(" ");
    const text = (mm: number) => (inches ? mm / 25.4 : mm).toFixed(inches ? 6 : 5);
    const radius = 10 ** (random() * 4 - 1);
    const [x, y, from, to] = [random() * 200, random() * 200, random() * 7, random() * 7];
    const start = `${plane} G90 G94 ${inches ? "G20" : "G21"} G0 ${u}${text(x)} ${v}${text(y)}`;
    const [du, dv] = [-radius * Math.cos(from), -radius * Math.sin(from)];
    const ending = (eu: number, ev: number) => `${of("G2 G3")} F100 ${u}${text(x + eu)} ${v}${text(y + ev)}`;
    if (random() < 0.3) return [start, `${ending(2 * du, 2 * dv)} R${text(one([1, -1]) * radius)}`];
    const allowed = Math.min(0.5, Math.max(0.005, radius / 1000));
    const far = radius + one([1, -1]) * (allowed + (random() - 0.5) * one([0.00002, 0.002]));
    return [start, `${ending(du + far * Math.cos(to), dv + far * Math.sin(to))} ${i}${text(du)} ${j}${text(dv)}`];
  }

  function roughen(line: string) {
    let text = random() < 0.15 ? line.toLowerCase() : line;
    for (const piece of random() < 0.3
      ? some(2, () => one([" ", "\t", "/", "(a)", "(b;c)", "(d(e))", ";f", "(", "%"]))
      : []) {
      const at = Math.floor(random() * (text.length + 1));
      text = text.slice(0, at) + piece + text.slice(at);
    }
    return text;
  }

  const lines: string[] = [];
  while (lines.length < count) {
    const kind = random();
    if (kind < 0.15) lines.push(...arc());
    else lines.push(roughen(kind < 0.2 ? origin() : kind < 0.22 ? long() : soup()));
  }
  return lines.slice(0, count);
}
