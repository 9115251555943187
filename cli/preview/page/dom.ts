export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function button(className: string, onClick: () => void, ...children: (Node | string)[]): HTMLButtonElement {
  const made = element("button", className, ...children);
  made.addEventListener("click", onClick);
  return made;
}

/** Marks the one button of a group whose value is `value` as pressed. */
export function press(group: HTMLElement, value: string | undefined): void {
  for (const each of group.querySelectorAll("button")) each.ariaPressed = String(each.value === value);
}

const darkScheme = matchMedia("(prefers-color-scheme: dark)");

/** A colour of the style sheet, for what is painted on a canvas. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** Calls `repaint` now, and whenever the element's size or the colour scheme changes. */
export function keepPainted(target: HTMLElement, repaint: () => void): void {
  const measure = (): string => `${target.clientWidth} ${target.clientHeight}`;
  let painted = measure();
  new ResizeObserver(() => {
    // It also reports once at the start, and a large job is too dear to paint twice.
    if (measure() === painted) return;
    painted = measure();
    repaint();
  }).observe(target);
  darkScheme.addEventListener("change", repaint);
  repaint();
}

/** Clears a canvas and readies it for drawing in CSS pixels at the screen's resolution. */
export function blankCanvas(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
