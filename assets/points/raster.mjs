// Dots written straight into pixels. It needs no WebGL, and is far quicker than a path for each.

/** The share of each nearby pixel that a dot covers, from 0 to 256. */
function stamp(radius, stride) {
  const reach = Math.ceil(radius - 0.5);
  const [offsets, covers] = [[], []];
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) {
      const cover = Math.min(1, radius + 0.5 - Math.hypot(x, y));
      if (cover < 0.15) continue;
      offsets.push(y * stride + x);
      covers.push(256 * cover);
    }
  }
  return { reach, offsets: Int32Array.from(offsets), covers: Int32Array.from(covers) };
}

/** As a pixel of ImageData, on a little-endian machine. */
export const pixel = ([red, green, blue]) => (255 << 24) | (blue << 16) | (green << 8) | red;

export class Raster {
  constructor(canvas) {
    this.pen = canvas.getContext("2d", { alpha: false });
  }

  clear(width, height, radius, background) {
    const [across, down] = [width, height].map((side) =>
      Math.max(1, Math.round(side * devicePixelRatio)),
    );
    if (this.image?.width !== across || this.image.height !== down) {
      Object.assign(this.pen.canvas, { width: across, height: down });
      this.image = new ImageData(across, down);
      this.pixels = new Int32Array(this.image.data.buffer);
    }
    this.stamp = stamp(radius * devicePixelRatio, across);
    this.pixels.fill(background);
  }

  /** `places` is x, y, x, y in CSS pixels. `opacityOf` gives 0 for a dot to leave out. */
  dots(places, colours, opacityOf) {
    const { pixels, image } = this;
    const { reach, offsets, covers } = this.stamp;
    const [ratio, width, height] = [devicePixelRatio, image.width, image.height];
    for (let dot = 0; dot < colours.length; dot++) {
      const x = (places[2 * dot] * ratio) | 0;
      const y = (places[2 * dot + 1] * ratio) | 0;
      const opacity = (256 * opacityOf(dot)) | 0;
      if (!opacity || x < reach || y < reach || x >= width - reach || y >= height - reach) continue;
      const centre = y * width + x;
      const ends = colours[dot] & 0xff00ff; // Red and blue are blended in one go.
      const green = colours[dot] & 0xff00;
      for (let at = 0; at < offsets.length; at++) {
        const share = (covers[at] * opacity) >> 8;
        const under = pixels[centre + offsets[at]];
        const mixed = (Math.imul(ends, share) + Math.imul(under & 0xff00ff, 256 - share)) >>> 8;
        const middle = (green * share + (under & 0xff00) * (256 - share)) >>> 8;
        pixels[centre + offsets[at]] = 0xff000000 | (mixed & 0xff00ff) | (middle & 0xff00);
      }
    }
  }

  /** Returns the context, for drawing over the dots in CSS pixels. */
  flush() {
    this.pen.putImageData(this.image, 0, 0);
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    return this.pen;
  }
}
