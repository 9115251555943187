// A plugin that adds G170: holes round a circle.
//
//   G170 X50 Y40 D30 L6 Z-5 R2    six holes on a circle of diameter 30 about X50 Y40, down to Z-5 from R2
//
// Load it with `--plugin examples/bolt-circle.js`, or call it with a registry of your own and the library.

/**
 * @param {import("kerfline").Registry} registry
 * @param {typeof import("kerfline")} kerfline
 */
export default function register(registry, { Args }) {
  registry.register({
    code: "G170",
    group: "motion",
    summary: "Drill L holes on a circle of diameter D about X and Y",
    handler(args, context) {
      const [x, y, bottom] = [args.require("X"), args.require("Y"), args.require("Z")];
      const radius = args.require("D", { above: 0 }) / 2;
      const holes = args.require("L", { min: 1, max: 360, integer: true });
      const retract = args.require("R", { above: bottom });
      if (context.state.relative) context.fail("a bolt circle needs absolute coordinates: G90 first");

      const place = (words) => context.target(new Args(words));
      context.rapid(place({ Z: retract }));
      for (let hole = 0; hole < holes; hole++) {
        const angle = (2 * Math.PI * hole) / holes;
        context.rapid(place({ X: x + radius * Math.cos(angle), Y: y + radius * Math.sin(angle) }));
        context.feed(place({ Z: bottom }));
        context.rapid(place({ Z: retract }));
      }
    },
  });
}
