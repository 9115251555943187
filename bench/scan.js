// The floor: reads a file, and finds the letter and the value of every word. It checks and keeps nothing.
import { openSync, readSync } from "node:fs";

const file = openSync(process.argv[2], "r");
const bytes = new Uint8Array(1 << 18);
const words = new Float64Array(128);
const word = { letter: 0, digits: 0, divisor: 0, sign: 1 };

function scan(count) {
  let { letter, digits, divisor, sign } = word;
  for (let at = 0; at < count; at++) {
    const byte = bytes[at];
    if (byte >= 48 && byte <= 57) {
      digits = digits * 10 + (byte - 48);
      divisor *= 10;
    } else if (byte === 46) divisor = 1;
    else if (byte === 45) sign = -1;
    else if (byte !== 32) {
      words[letter] += (sign * digits) / (divisor || 1);
      letter = byte & 127;
      digits = divisor = 0;
      sign = 1;
    }
  }
  Object.assign(word, { letter, digits, divisor, sign });
}

for (let count = readSync(file, bytes); count > 0; count = readSync(file, bytes)) scan(count);
console.log(words["X".charCodeAt(0)]);
