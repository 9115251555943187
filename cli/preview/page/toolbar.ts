// The controls that lie over the view, and its legend.
import type { Job } from "../job.js";
import { css, cuttingTools, fittingScale, type Scale, type ScaleName, scalesOf, toolColour } from "../scales.js";
import { type Shape, sizeOf } from "../shape.js";
import { visible } from "../wording.js";
import type { ViewName } from "./camera.js";
import { byId, element, press } from "./dom.js";
import type { Layer, Viewer } from "./viewer.js";

const MOST_TOOLS_LISTED = 8;

function keyOf(job: Job, scale: Scale): HTMLElement[] {
  if (scale.ends) {
    const ramp = element("div", "ramp");
    const colours = [0, 64, 128, 191, 255].map((level) => css(scale.colour(level)));
    ramp.style.background = `linear-gradient(90deg, ${colours.join()})`;
    const [low, high] = scale.ends.map((end) => element("span", "", end));
    return [ramp, element("div", "ends", low, element("span", "title", scale.title), high)];
  }
  const tools = cuttingTools(job);
  const entries = tools.slice(0, MOST_TOOLS_LISTED).map((tool) => {
    const swatch = element("i", "swatch");
    swatch.style.background = css(toolColour(tool));
    return element("div", "tool", swatch, visible(job.tools[tool]));
  });
  if (tools.length > entries.length) entries.push(element("div", "title", `and ${tools.length - entries.length} more`));
  return entries;
}

function onButtons(id: string, act: (button: HTMLButtonElement) => void): void {
  for (const each of byId(id).querySelectorAll("button")) each.addEventListener("click", () => act(each));
}

export function connectToolbar(job: Job, shape: Shape, viewer: Viewer): void {
  const scales = scalesOf(job, shape);
  const colourBy = (scale: Scale): void => {
    viewer.colourBy(scale);
    press(byId("scales"), scale.name);
    byId("key").replaceChildren(...keyOf(job, scale));
  };
  onButtons("scales", ({ value }) => colourBy(scales[value as ScaleName]));
  colourBy(fittingScale(job, shape, scales));

  const show = (toggle: HTMLButtonElement, shown: boolean): void => {
    toggle.ariaPressed = String(shown);
    viewer.show(toggle.value as Layer, shown);
  };
  onButtons("layers", (toggle) => show(toggle, toggle.ariaPressed !== "true"));
  // Between the rows of a picture there is more travel than picture.
  const atFirst = { rapids: !(job.laser && shape.raster), grid: true, dimensions: true, envelope: false };
  for (const toggle of byId("layers").querySelectorAll("button")) {
    show(toggle, atFirst[toggle.value as Layer]);
    if (toggle.value === "envelope") toggle.hidden = !job.envelope;
  }

  onButtons("views", ({ value }) => viewer.look(value as ViewName));
  byId("fit").addEventListener("click", () => viewer.look());
  viewer.look(sizeOf(shape.bounds)[2] < 0.005 || (job.laser && !shape.wound) ? "top" : "iso");
  byId("rotary").hidden = !shape.turns;
  byId("rotary").textContent = shape.wound ? "A is wound round the X axis." : "The turning of A is not drawn.";
}
