// The second thread of a long dry run. It is bundled by itself: see scripts/build.js.
import { workerData } from "node:worker_threads";
import { Timesheet } from "../timesheet.js";
import { EMPTIED, FILLED, LAST, OWNER, Owner, Parcels, unpack } from "./parcels.js";
import type { ThreadData } from "./threaded-timesheet.js";

const { memory, profile, baud, port } = workerData as ThreadData;
const parcels = new Parcels(memory);
const { counters } = parcels;

if (Atomics.compareExchange(counters, OWNER, Owner.nobody, Owner.thread) === Owner.nobody) {
  try {
    const timesheet = new Timesheet(profile, baud);
    for (let count = 0; count === 0 || count !== Atomics.load(counters, LAST); count++) {
      while (Atomics.load(counters, FILLED) === count) Atomics.wait(counters, FILLED, count);
      unpack(parcels.get(count), timesheet);
      Atomics.store(counters, EMPTIED, count + 1);
      Atomics.notify(counters, EMPTIED);
    }
    port.postMessage(timesheet.finish());
  } catch (error) {
    port.postMessage(error);
  } finally {
    Atomics.store(counters, OWNER, Owner.finished);
    Atomics.notify(counters, OWNER);
  }
}
