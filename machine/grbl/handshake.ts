import { BoardError } from "../board-error.js";
import { InputError } from "../input-error.js";
import { parseListing } from "../profile/listing.js";
import type { Profile } from "../profile/profile.js";
import { halt } from "./halt.js";
import { REALTIME } from "./realtime.js";
import type { Reply } from "./replies.js";
import type { Session } from "./session.js";

export interface Greeting {
  /** What the board prints for `$I` and `$$`. */
  readonly listing: string;
  /** Whether it rebooted when the port was opened, and so counts its position from where it stood. */
  readonly rebooted: boolean;
}

/** An Arduino's bootloader takes up to two seconds. */
const BOOT_SECONDS = 2.5;
/** An ESP32 prints as it boots, and may take this long to join a network. */
const LONGEST_BOOT_SECONDS = 20;
const REPLY_SECONDS = 1.5;
const TAKE_OVER_STOP_SECONDS = 10;
const SUPPORTED = "Kerfline drives Grbl 1.1, grblHAL and FluidNC.";

/**
 * Finds out what is at the other end, whether or not opening the port reset it. A board that another host left
 * running or holding is refused, or with `takeOver` stopped.
 */
export async function greet(session: Session, takeOver: boolean): Promise<Greeting> {
  const heard = { banners: 0, noise: 0, lastText: 0, foreign: "" };
  const listen = (reply: Reply, text: string): void => {
    if (reply.kind === "banner") heard.banners++;
    if (reply.kind === "noise") heard.noise++;
    if (reply.kind === "foreign") heard.foreign ||= reply.name;
    if (/^\[MSG:|^(rst:|ets )/.test(text) || reply.kind === "banner") heard.lastText = session.clock.now();
  };
  const { clock, link } = session;
  const started = clock.now();
  const isUp = (): boolean => session.report !== undefined && session.report.state !== "Starting";
  const answers = (seconds: number): Promise<boolean> => session.until(() => isUp() || heard.foreign !== "", seconds);
  session.listeners.add(listen);
  try {
    session.realtime(REALTIME.status);
    await answers(BOOT_SECONDS);
    const booting = (): boolean =>
      session.report !== undefined || (heard.lastText > 0 && clock.now() - heard.lastText < 4 * BOOT_SECONDS);
    while (!isUp() && !heard.foreign && booting() && clock.now() - started < LONGEST_BOOT_SECONDS)
      await answers(BOOT_SECONDS);
    const rebooted = heard.banners > 0;
    if (!isUp() && !heard.foreign) {
      // After a limit alarm, Grbl answers nothing but a reset. It also clears any half line, so a newline is safe.
      session.realtime(REALTIME.reset);
      if (!(await answers(REPLY_SECONDS))) link.write("\nM115\n");
      await answers(REPLY_SECONDS / 2);
    }
    if (heard.foreign) throw new BoardError("connect", `${link.name} runs ${heard.foreign}`, { advice: SUPPORTED });
    if (!isUp()) throw unanswered(link.name, heard.noise > 0 || (link.unfinished ?? 0) > 0);

    let version = isFree(session) ? await askVersion(session) : undefined;
    if (!version && takeOver) {
      await halt(session, TAKE_OVER_STOP_SECONDS);
      session.lenient = true;
      version = await askVersion(session);
    }
    if (!version) throw notFree(session, heard.foreign);
    session.lenient = false;
    return { listing: [...version, ...(await readSettings(session))].join("\n"), rebooted };
  } finally {
    session.listeners.delete(listen);
  }
}

function isFree(session: Session): boolean {
  return session.report?.state === "Idle" || session.report?.state === "Alarm";
}

/**
 * Half a line from an earlier host may be waiting for its newline. With `$I` on its end it is only an error, and
 * the second try is answered. Replies to that host's lines may come first, so nothing is counted until this one.
 */
async function askVersion(session: Session): Promise<string[] | undefined> {
  const lines: string[] = [];
  let outcome = "";
  const listen = (reply: Reply, text: string): void => {
    if (reply.kind === "text") lines.push(text);
    else if (reply.kind === "error" || reply.kind === "banner") outcome = "again";
    else if (reply.kind === "ok" && lines.some((line) => line.startsWith("[VER:"))) outcome = "done";
  };
  session.listeners.add(listen);
  for (let attempt = 0; attempt < 3 && (attempt === 0 || outcome === "again"); attempt++) {
    lines.length = 0;
    outcome = "";
    session.link.write("$I\n");
    await session.until(() => outcome !== "", REPLY_SECONDS);
    // What is still to come for an earlier try must not be taken for a later reply.
    if (outcome !== "done" || attempt > 0) await session.until(() => false, REPLY_SECONDS / 10);
  }
  session.listeners.delete(listen);
  return outcome === "done" && isFree(session) ? lines : undefined;
}

export async function readSettings(session: Session): Promise<string[]> {
  const settings = await session.request("$$");
  // FluidNC leaves it out of the list.
  return settings.some((line) => line.startsWith("$13=")) ? settings : [...settings, ...(await reportInches(session))];
}

async function reportInches(session: Session): Promise<string[]> {
  const lines = await session.request("$13");
  const value = lines.map((line) => /^\$[\w/]+=(\w+)/.exec(line)?.[1]).find((found) => found !== undefined);
  if (value === undefined) throw new BoardError("connect", "the board does not say whether it reports in inches ($13)");
  return [`$13=${Number(/^(1|on|true)$/i.test(value))}`];
}

/** Reads the offsets, and sets the session up for the board that `listing` describes. */
export async function readMachine(session: Session, listing: string): Promise<{ profile: Profile; modes: string[] }> {
  const state = [...(await session.request("$#")), ...(await session.request("$G"))];
  let profile: Profile;
  try {
    profile = parseListing([listing, ...state].join("\n"), session.link.name);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new BoardError("connect", `the board's settings cannot be used: ${error.message}`, { advice: SUPPORTED });
  }
  const modes = state
    .find((line) => line.startsWith("[GC:"))
    ?.slice(4, -1)
    .split(" ");
  if (!profile.offsets || !modes) throw new BoardError("connect", "the board did not report its offsets and modes");
  session.window.size = profile.receiveBuffer;
  session.reader.letters = profile.axes.map((axis) => axis.letter).join("");
  session.reader.inches = /^\$13=1/m.test(listing);
  return { profile, modes };
}

function unanswered(name: string, garbled: boolean): BoardError {
  const baud = "Try another --baud: Grbl 1.1 uses 115200, and older firmware 9600 or 250000.";
  return garbled
    ? new BoardError("connect", `${name} answers with noise, so the baud rate is probably wrong`, { advice: baud })
    : new BoardError("connect", `nothing answers on ${name}`, {
        advice: `Check that it is the board's port and that the board has power. ${baud}`,
      });
}

function notFree(session: Session, foreign: string): BoardError {
  const { name } = session.link;
  const advice = "Wait for it to finish, or stop it with `kerfline unlock`.";
  if (foreign) return new BoardError("connect", `${name} runs ${foreign}`, { advice: SUPPORTED });
  if (!isFree(session))
    return new BoardError("refused", `the board is busy: its state is ${session.report?.state}`, { advice });
  const message = `${name} does not answer $I: it is still running another host's lines, or its firmware is not Grbl`;
  return new BoardError("refused", message, { advice: `${advice} ${SUPPORTED}` });
}
