import { accessSync, constants, statSync, writeFileSync } from "node:fs";
import { dirname, extname } from "node:path";
import { InputError } from "../../machine/index.js";
import { isSameFile } from "../write-file.js";

const FORMATS: Readonly<Record<string, Destination["format"]>> = { ".html": "html", ".htm": "html", ".svg": "svg" };

/** The file that a preview goes to. What can be found wrong with it is found before the program is run. */
export class Destination {
  readonly format: "html" | "svg";

  constructor(private readonly path: string) {
    this.format = FORMATS[extname(path).toLowerCase()];
  }

  /** `inputs` are the files that the preview is made from, which it must not replace under any name. */
  check(inputs: readonly string[]): void {
    this.attempt(() => {
      const existing = statSync(this.path, { throwIfNoEntry: false });
      for (const input of inputs) {
        if (isSameFile(input, this.path)) {
          throw new Error(input === inputs[0] ? "it is the program itself" : `it is ${input}, which the program uses`);
        }
      }
      if (!this.format) throw new Error("its name must end in .html or .svg");
      if (existing && !existing.isFile())
        throw new Error(existing.isDirectory() ? "it is a folder" : "it is not a file");
      accessSync(existing ? this.path : dirname(this.path), constants.W_OK);
    });
  }

  write(content: string): void {
    this.attempt(() => writeFileSync(this.path, content));
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw InputError.because(`cannot write the preview to ${this.path}`, error);
    }
  }
}
