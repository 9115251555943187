// The page's script. It runs in the browser, bundled with three.js by scripts/build.js.
import type { ListedJob } from "../job.js";
import { unpack } from "../pack.js";
import { type Shape, shapeOf } from "../shape.js";
import { Cursor } from "./cursor.js";
import { showFigures, showProblems, showReadout, showRestart } from "./details.js";
import { byId } from "./dom.js";
import { Listing } from "./listing.js";
import { Timeline } from "./timeline.js";
import { connectToolbar } from "./toolbar.js";
import { Viewer } from "./viewer.js";

async function load(): Promise<ListedJob> {
  const holder = byId("job");
  const binary = atob(holder.textContent ?? "");
  holder.remove();
  const deflated = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) deflated[at] = binary.charCodeAt(at);
  const stream = new Response(deflated).body?.pipeThrough(new DecompressionStream("deflate"));
  return unpack(new Uint8Array(await new Response(stream).arrayBuffer()));
}

function notify(message: string): void {
  byId("notice").textContent = message;
  byId("notice").hidden = message === "";
}

function showPath(job: ListedJob, shape: Shape, cursor: Cursor): void {
  let viewer: Viewer;
  try {
    viewer = new Viewer(job, shape, cursor);
  } catch {
    notify(
      "The path cannot be drawn, because this browser has no WebGL 2. The listing and the timeline still work, and --preview OUT.svg gives a top view.",
    );
    return;
  }
  byId("stage").classList.add("drawn");
  connectToolbar(job, shape, viewer);
  notify(cursor.endTime > 0 ? "" : "This program makes no moves.");
}

function listenToKeys(job: ListedJob, cursor: Cursor, timeline: Timeline): void {
  document.addEventListener("keydown", (event) => {
    const target = event.target as HTMLElement;
    if (target.matches("select, #go-to") || event.ctrlKey || event.metaKey || event.altKey) return;
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (by !== undefined) cursor.goToStep(Math.max(0, Math.min(job.steps.count - 1, cursor.step + by)));
    else if (event.key === " " && !target.matches("button:focus-visible")) timeline.toggle();
    else if (event.key === "Escape") cursor.clear();
    else return;
    event.preventDefault();
  });
}

async function main(): Promise<void> {
  const job = await load();
  const shape = shapeOf(job.steps);
  const cursor = new Cursor(job);
  showFigures(job, shape);
  showProblems(job, cursor);
  showReadout(job, shape, cursor);
  showRestart(job, cursor);
  new Listing(job, cursor);
  listenToKeys(job, cursor, new Timeline(job, cursor));
  showPath(job, shape, cursor);
}

main()
  .catch((error) => notify(`This preview cannot be opened. It may be cut short, or the browser too old. (${error})`))
  .finally(() => document.body.classList.add("ready"));
