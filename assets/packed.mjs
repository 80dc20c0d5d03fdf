// Arrays as dashboard/packing.py packs them.

const MISSING = 65535;

export function codes(text) {
  const letters = atob(text);
  const result = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) result[at] = letters.charCodeAt(at);
  return result;
}

const bytes = (text) => codes(text).buffer;

export const floats = (text) => new Float32Array(bytes(text));

/** Numbers from 0 to 1, or NaN. */
export const shares = (text) =>
  new Float32Array(new Uint16Array(bytes(text))).map((n) =>
    n === MISSING ? NaN : n / (MISSING - 1),
  );
