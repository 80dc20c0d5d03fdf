// Arrays as dashboard/discover/payloads.py packs them.

const MISSING = 65535;
const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;

export const floats = (text) => new Float32Array(bytes(text));

/** Numbers from 0 to 1, or NaN. */
export const shares = (text) =>
  Float32Array.from(new Uint16Array(bytes(text)), (n) => (n === MISSING ? NaN : n / (MISSING - 1)));
