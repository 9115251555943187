import { expect, test } from "vitest";
import { Args, createRegistry, Interpreter, ORDER } from "../../interpreter/index.js";

const ruleOf = (attempt) => {
  try {
    attempt();
  } catch (error) {
    return error.rule.id;
  }
  return undefined;
};

test("taking marks a word used, and peeking does not", () => {
  const args = new Args({ Y: 2, label: "pocket", X: 1, P: 0 });
  expect([args.peek("x"), args.has("P"), args.has("Q")]).toEqual([1, true, false]);
  expect(args.used()).toEqual([]);
  expect([args.take("X"), args.string("label"), args.take("Q")]).toEqual([1, "pocket", undefined]);
  expect([args.used(), args.unused(), args.allUsed()]).toEqual([["label", "X"], ["Y", "P"], false]);
  expect(args.takeAll(Args.mask("YPZ"))).toBe(Args.mask("YP"));
  expect(args.allUsed()).toBe(true);
  args.reset();
  expect(args.unused()).toEqual(["Y", "label", "X", "P"]);
});

test("a missing value, a wrong type and a value out of bounds are told apart", () => {
  const args = new Args({ P: -1, L: 2.00001, T: "six", points: [1, 2], on: false, gone: undefined });
  expect(ruleOf(() => args.require("Q"))).toBe("missing-word");
  expect(ruleOf(() => args.require("T"))).toBe("wrong-type");
  expect(ruleOf(() => args.require("gone"))).toBe("wrong-type");
  expect(ruleOf(() => args.string("P"))).toBe("wrong-type");
  expect(ruleOf(() => args.requireAs("on", Array.isArray, "a list"))).toBe("wrong-type");
  for (const bounds of [{ min: 0 }, { above: -1 }, { max: -2 }])
    expect(ruleOf(() => args.number("P", bounds))).toBe("bad-value");
  expect(ruleOf(() => new Args({ L: 1.5 }).require("L", { integer: true }))).toBe("bad-value");
  expect(args.require("L", { integer: true, min: 2, max: 2 })).toBe(2);
  expect([args.requireAs("points", Array.isArray, "a list"), args.boolean("on"), args.number("Q")]).toEqual([
    [1, 2],
    false,
    undefined,
  ]);
});

test("a code cannot be registered twice, unless it is to be replaced", () => {
  const registry = createRegistry();
  const dwell = {
    code: "g04",
    summary: "",
    handler: (args, context) => context.emit({ kind: "dwell", seconds: args.require("P") / 1000 }),
  };
  expect(() => registry.register(dwell)).toThrow(/G4 is already registered/);
  expect(() => registry.register({ ...dwell, code: "G1.23" })).toThrow(/not a code/);
  registry.register(dwell, { replace: true });
  expect(new Interpreter("G4 P500", { registry }).next().seconds).toBe(0.5);
  expect(new Interpreter("G4 P500").next().seconds).toBe(500);
});

test("codes run in RS274/NGC's order, whatever the order on the line", () => {
  const registry = createRegistry().register({
    code: "M100",
    order: ORDER.motion + 1,
    summary: "",
    handler: (_args, context) =>
      context.emit({ kind: "message", channel: "msg", text: `X${context.workPosition()[0]}` }),
  });
  const actions = [...new Interpreter("M0 M100 X2 G1 G55 G4 P1 M8 M3 M6 T2 S9 F60 G91", { registry })];
  const kinds = ["spindle", "tool-change", "spindle", "coolant", "dwell", "frame", "feed", "message", "pause"];
  expect(actions.map((action) => action.kind)).toEqual(kinds);
  expect(actions[7].text).toBe("X2");
});

test("a custom code's words are checked, and named in the hint, with no list kept", () => {
  const registry = createRegistry().register({ code: "M100", summary: "", handler: (args) => void args.number("U") });
  const interpreter = new Interpreter("M100 U1 V2\nG0 U1\nM2", { registry });
  [...interpreter];
  expect(interpreter.diagnostics.map(({ line, column, message }) => [line, column, message])).toEqual([
    [1, 9, "nothing on this line uses V: no code takes it"],
    [2, 4, "nothing on this line uses U: it goes with M100"],
  ]);
});

test("a handler that throws fails its line and no more", () => {
  const handler = (_args, context) => {
    context.emit({ kind: "dwell", seconds: 1 });
    throw new TypeError("oops");
  };
  const interpreter = new Interpreter("M100\nG0 X1\nM2", {
    registry: createRegistry().register({ code: "M100", summary: "", handler }),
  });
  expect([...interpreter].map((action) => action.kind)).toEqual(["rapid", "end"]);
  expect(interpreter.diagnostics).toMatchObject([
    { rule: "handler-failed", line: 1, message: "the handler of M100 threw: oops" },
  ]);
});

test("a handler that asks the machine goes on with its answer, and what it wrote is written once", () => {
  const handler = (_args, context) => {
    context.setParameter(100, context.parameter(100) + 1);
    context.probe(context.target(new Args({ Z: -10 })), true, true);
    context.rapid(context.target(new Args({ Z: context.parameter(5063) + context.parameter(100) })));
  };
  const registry = createRegistry().register({ code: "M100", asks: true, summary: "", handler });
  const interpreter = new Interpreter("F100 M100", { registry, start: [0, 0, 0, 0, 0, 0] });
  expect(interpreter.next().kind).toBe("probe");
  interpreter.answer({ position: [0, 0, -4.1, 0, 0, 0], contact: [0, 0, -4, 0, 0, 0] });
  const { from, to } = interpreter.next();
  expect([from[2], to[2]]).toEqual([-4.1, -3]);
  expect(() => interpreter.answer({ position: to })).toThrow(/asked nothing/);
});
