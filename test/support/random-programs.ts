import { seeded } from "./random.js";

/**
 * A program that mixes the language's features, nested in each other. Each piece sets up what it needs, so that
 * most are legal. `stops` adds pauses, tool changes and probes that miss. With `workOnly` it never names machine coordinates, and keeps near the offsets it is given.
 * With `forBoard` it has nothing that waits for an operator or that three axes cannot do.
 */
export function randomProgram(seed, { pieces = 10, forBoard = false, workOnly = false, stops = false } = {}) {
  const random = seeded(seed);
  const { pick, chance, whole } = random;
  const inches = chance(0.25);
  const scale = inches ? 1 / 25 : 1;
  const fixed = (value) => String(Number(value.toFixed(4)));
  const length = (low, high) => Number((random.between(low, high) * scale).toFixed(3));
  const subs = [];
  const subprograms = [];
  // LinuxCNC mixes up the exits of while loops and do loops, so a program has one kind or the other, and no do loop continues.
  const loop = pick(["while", "do"]);
  let label = 100;
  let rotated = false;

  const term = (depth) => {
    if (depth === 0)
      return pick([
        () => fixed(random.between(-3, 3)),
        () => `#${whole(31, 34)}`,
        () => "#<_g>",
        () => `#${whole(1, 2)}`,
      ])();
    const [a, b] = [term(depth - 1), term(depth - 1)];
    return pick([
      `[${a} ${pick(["+", "-", "*"])} ${b}]`,
      `[${a} + ${b} * 2 - 3 ** 2 / 4]`,
      `[${a} / [ABS[${b}] + 1]]`,
      `[[${a} + 0.00037] MOD 1.7]`,
      `[${a} ${pick(["LT", "GT", "LE", "GE", "EQ", "NE"])} ${b} + 0.00037 ${pick(["AND", "OR", "XOR"])} ${pick([0, 1])}]`,
      `${pick(["SIN", "COS"])}[${a} * 40]`,
      `${pick(["FIX", "FUP", "ROUND"])}[${a} + 0.00037]`,
      `-ABS[${a}]`,
      `SQRT[ABS[${a}] + 0.1]`,
      `LN[ABS[${a}] + 1]`,
      `EXP[COS[${a}]]`,
      `TAN[SIN[${a}] * 40]`,
      `[${pick(["ASIN", "ACOS"])}[SIN[${a}] / 2] / 60]`,
      `[ATAN[${a}]/[ABS[${b}] + 1] / 60]`,
      `EXISTS[#<${pick(["_g", "nothing"])}>]`,
    ]);
  };
  const value = (low, high) =>
    chance(0.7) ? fixed(length(low, high)) : `[${fixed(length(low, high))} + SIN[${term(2)} * 20] * ${fixed(scale)}]`;
  const xy = () => `X${value(-20, 20)} Y${value(-20, 20)}`;
  const someAxes = (reach) =>
    [..."XYZ"]
      .filter((_, axis) => axis === whole(0, 2) || chance(0.5))
      .map((axis) => axis + value(-reach, reach))
      .join(" ") || `X${value(-reach, reach)}`;
  const feed = () => `F${Math.round(random.between(400, 1500) * scale)}`;
  const settle = () => `G0 ${xy()} Z${value(3, 8)}`;
  const plane = () => (rotated ? 17 : pick([17, 17, 18, 19]));

  const arc = () => {
    const code = plane();
    const [u, v, across] = { 17: "XYZ", 18: "ZXY", 19: "YZX" }[code];
    const offset = { X: "I", Y: "J", Z: "K" };
    const radius = length(1, 8);
    const [start, end] = [random.between(0, 6.28), random.between(0, 6.28)];
    const [cu, cv] = [length(-9, 9), length(-9, 9)];
    const on = (angle) => `${u}${fixed(cu + radius * Math.cos(angle))} ${v}${fixed(cv + radius * Math.sin(angle))}`;
    const center = `${offset[u]}${fixed(-radius * Math.cos(start))} ${offset[v]}${fixed(-radius * Math.sin(start))}`;
    const turn = `G${pick([2, 3])} ${chance(0.4) ? across + value(-3, 3) : ""} ${chance(0.15) ? "P2" : ""}`;
    const form = pick([
      `${turn} ${on(end)} ${center}`,
      `${turn} ${on(start + random.between(0.3, 2.6))} R${fixed(radius * pick([1, -1, 1.5]))}`,
      `${turn} ${center}`,
      `G90.1 ${turn} ${on(end)} ${offset[u]}${cu} ${offset[v]}${cv}\nG91.1`,
    ]);
    return [`G${code} G1 ${on(start)}`, form, "G17"];
  };

  const cycle = () => {
    const code = plane();
    const [u, v, drill] = { 17: "XYZ", 18: "ZXY", 19: "YZX" }[code];
    const relative = chance(0.35);
    const words = () => {
      const kind = pick([73, 81, 82, 83, 85, 86, 89]);
      const extra = [73, 83].includes(kind)
        ? `Q${pick([0.5, 1, 1.3]) * (inches ? 0.05 : 1)}`
        : [82, 86, 89].includes(kind)
          ? "P0.05"
          : "";
      return `G${kind} ${drill}${fixed(length(-4, -1))} R${fixed(relative ? length(-3, 1) : length(0, 6))} ${extra}`;
    };
    const hole = () =>
      `${u}${value(-6, 6)} ${chance(0.7) ? v + value(-6, 6) : ""} ${chance(0.25) ? `L${whole(2, 3)}` : ""}`;
    const more = () =>
      pick([
        hole(),
        hole(),
        `${hole()} ${drill}${fixed(length(-4, -1))}`,
        `G${pick([98, 99])} ${hole()}`,
        `${words()} ${hole()}`,
      ]);
    return [
      settle(),
      `M3 G${code} G${relative ? 91 : 90} G${pick([98, 99])}`,
      `${words()} ${hole()}`,
      ...Array.from({ length: whole(0, 3) }, more),
      "G80 G90 G17",
    ];
  };

  const compensated = () => {
    const corners = whole(3, 7);
    const way = pick([1, -1]);
    const points = Array.from({ length: corners }, (_, index) => {
      const [angle, reach] = [(way * 6.283 * (index + random.between(0, 0.4))) / corners, length(14, 28)];
      return [reach * Math.cos(angle), reach * Math.sin(angle)];
    });
    const side = pick([41, 42]);
    const start = chance(0.5) ? `G${side}.1 D${fixed(length(0.5, 4) * pick([1, 1, -1]))}` : `G${side} D${whole(1, 3)}`;
    const edge = ([x, y], first) => {
      const to = `X${fixed(x)} Y${fixed(y)}`;
      const bend = `G${pick([2, 3])} ${to} R${fixed(first ? length(16, 20) : length(45, 90))}`;
      const between =
        !first && chance(0.25) ? [pick([`G1 Z${value(-3, 0)}`, "G4 P0.05", `S${whole(500, 900)}`, feed()])] : [];
      return [...between, pick([`G1 ${to}`, `G1 ${to} Z${value(-3, 0)}`, bend, chance(0.3) ? `G0 ${to}` : bend])];
    };
    const path = [...points, points[0]].flatMap((point, index) => edge(point, index === 0));
    return [
      `G0 X${fixed(length(32, 40))} Y${value(-9, -4)}`,
      start,
      ...path,
      "G40",
      pick([`G1 ${xy()}`, `G0 Z${value(3, 6)}`]),
    ];
  };

  const frames = (depth) => {
    const system = () => pick(["54", "55", "56", "59", ...(workOnly ? [] : ["59.1", "59.3"])]);
    const turn = () => {
      rotated = true;
      return `G10 L2 P0 ${workOnly ? "" : someAxes(5)} R${whole(-170, 170)}`;
    };
    const inMachineCoordinates = [
      () => `G10 L2 P${whole(0, 9)} ${someAxes(10)}`,
      () => `G53 G0 ${someAxes(10)}`,
      () => `G${pick([28, 30])}.1`,
      () => pick(["G28", "G30", `G28 Z${value(0, 5)}`, "G91 G30 X0 Y0\nG90"]),
    ];
    const choices = [
      () => `G10 L20 P${whole(0, 9)} ${someAxes(10)}`,
      () => `G${system()}`,
      () => `G92 ${someAxes(10)}`,
      () => `G52 ${someAxes(10)}`,
      () => `G92.${whole(1, 3)}`,
      () => `G43 H${whole(1, 4)}`,
      () => `G43.1 Z${value(-5, 5)}`,
      () => "G49",
      () => `M61 Q${whole(1, 3)}\nG43 H${whole(1, 3)}`,
      () => `G10 L${pick([1, 10])} P4 Z${value(-5, 5)}\nG43 H4`,
      ...(workOnly ? [] : inMachineCoordinates),
      ...(depth === 0 && chance(0.6) ? [turn, turn] : []),
      ...(forBoard ? [] : [() => `T${whole(1, 3)} M6\nM3`]),
    ];
    return [settle(), pick(choices)(), chance(0.5) ? `G0 ${someAxes(10)}` : "", settle()];
  };

  const block = (depth) => Array.from({ length: whole(1, 2) }, () => piece(depth + 1)).flat();
  const flow = (depth) => {
    const o = `o${label++}`;
    const counter = `#${label}`;
    const exit = chance(0.4)
      ? [
          `o${label + 500} if [${counter} EQ 2]`,
          `${o} ${loop === "do" ? "break" : pick(["break", "continue"])}`,
          `o${label + 500} endif`,
        ]
      : [];
    const step = [`${counter} = [${counter} + 1]`, ...exit];
    return pick([
      () => [
        `${o} if [${term(1)} GT 0.00037]`,
        ...block(depth),
        `${o} elseif [${term(1)} LT 0.50037]`,
        ...block(depth),
        `${o} else`,
        ...block(depth),
        `${o} endif`,
      ],
      () => {
        const test = `${o} while [${counter} LT 3]`;
        const [top, bottom] = loop === "do" ? [`${o} do`, test] : [test, `${o} endwhile`];
        return [`${counter} = 0`, top, ...step, ...block(depth), bottom];
      },
      () => [`${o} repeat [${whole(0, 2)}]`, ...block(depth), `${o} endrepeat`],
      () => {
        const name = chance(0.5) ? o : `o<part${label}>`;
        const ending = chance(0.5) ? [`${name} return [#<own> + 1]`, "G0 X99"] : [];
        const body = [
          `#<own> = [#1 / 2]`,
          ...block(depth),
          ...(chance(0.4) ? ["M73", `G91 G18 ${feed()}`, `G1 ${someAxes(2)}`] : []),
        ];
        subs.push(`${name} sub`, ...body, ...ending, `${name} endsub [#2]`);
        return [`${name} call [${term(1)} MOD 5] [${whole(0, 3)}]`, "#31 = #<_value>", `G1 ${someAxes(9)}`];
      },
      () => {
        subprograms.push(`O${o.slice(1)}`, `#1 = ${whole(0, 3)}`, "G91", `G1 ${someAxes(3)}`, "G90", "M99");
        return depth === 0 ? [`M98 P${o.slice(1)} L${whole(1, 3)}`] : [];
      },
    ])();
  };

  const piece = (depth) =>
    pick([
      () => [`G${whole(0, 1)} ${someAxes(20)} ${chance(0.3) ? feed() : ""}`, someAxes(20)],
      () => [`G91 G1 ${someAxes(5)}`, someAxes(5), "G90"],
      () => [`#${whole(31, 34)} = [${term(2)} MOD 7] #<_g> = [#31 MOD 3]`, "(DEBUG, %.2f#<_g> and %d#<_metric>)"],
      () => [
        `G1 @${value(3, 15)} ^${whole(-180, 180)}`,
        pick([
          `^${whole(0, 90)}`,
          `@${value(3, 9)}`,
          "G91 ^30\nG90",
          `G91 G99 G81 ^40 Z-${scale} R-${scale} L3\nG80 G90`,
        ]),
      ],
      () => [`G1 X[#5420 / 2 + ${length(0, 3)}] Z[#<_y> / 9]`],
      () => [`G93 G1 ${xy()} F${whole(40, 90)}`, `G94 ${feed()}`],
      () => ["M70", `G91 ${feed()}`, `G1 ${someAxes(3)}`, "M72", `G1 ${someAxes(9)}`],
      () => (forBoard ? ["G4 P0.02"] : [`G1 A${whole(-90, 90)} ${someAxes(9)}`, `G0 B${whole(-9, 9)} C${whole(0, 9)}`]),
      ...(stops
        ? Array(3).fill(() => [`G1 ${xy()}`, pick(["M0", "T2 M6", `G91 G38.3 Z${length(-3, -1)}\nG90`]), `G1 ${xy()}`])
        : []),
      arc,
      arc,
      cycle,
      cycle,
      compensated,
      compensated,
      () => frames(depth),
      () => frames(depth),
      ...(depth < 2 ? [() => flow(depth), () => flow(depth), () => flow(depth)] : []),
    ])();

  const main = Array.from({ length: pieces }, () => piece(0)).flat();
  const opening = [`G${inches ? 20 : 21} G90 G17`, `${feed()} S800 M3`, "#<_g> = 1", settle()];
  return `${[...subs, ...opening, ...main, "G4 P0", "M2", ...subprograms].join("\n")}\n`;
}
