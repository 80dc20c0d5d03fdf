// A picture of the page: a copy of it is drawn as an SVG image, and that onto a canvas.

import { html, svg } from "./dom.mjs";

const MOST_PIXELS_ACROSS = 2000;
// An image loads no fonts or files, so icons would be boxes.
const OVERRIDES = `
  .bi, .tip, .edits, .comments { visibility: hidden }
  .brand img, .panel.edits { display: none }
  * { animation: none; scrollbar-width: none }`;

function styles() {
  const sheets = [...document.styleSheets, ...document.adoptedStyleSheets];
  const own = sheets.filter((sheet) => !sheet.href || sheet.href.startsWith(location.origin));
  return own.flatMap((sheet) => [...sheet.cssRules].map((rule) => rule.cssText)).join("\n");
}

/** What a clone lacks: pixels, typed values and scrolling. */
function carryOver(node, copy) {
  if (node instanceof HTMLCanvasElement && node.width && node.height) {
    const { width, height, display } = getComputedStyle(node);
    const background = `url(${node.toDataURL()}) 0 0 / 100% 100%`;
    const boxed = display === "inline" ? "inline-block" : display;
    Object.assign(copy.style, { width, height, background, display: boxed });
  } else if (node instanceof HTMLInputElement) {
    copy.setAttribute("value", node.value);
    copy.toggleAttribute("checked", node.checked);
  } else if (node instanceof HTMLOptionElement) {
    copy.toggleAttribute("selected", node.selected);
  }
  if (node.scrollTop || node.scrollLeft) {
    copy.style.overflow = "hidden";
    for (const child of copy.children)
      child.style.translate = `${-node.scrollLeft}px ${-node.scrollTop}px`;
  }
}

/** A data URL. */
export async function pictureOf(whole) {
  const [width, height] = [whole.clientWidth, whole.clientHeight];
  const copy = whole.cloneNode(true);
  const copies = copy.querySelectorAll("*");
  whole.querySelectorAll("*").forEach((node, index) => carryOver(node, copies[index]));
  const theme = { "data-bs-theme": document.documentElement.dataset.bsTheme };
  const sheet = html("style", {}, styles() + OVERRIDES);
  const page = html("html", theme, sheet, html("body", {}, copy));
  const source = svg("svg", { width, height }, svg("foreignObject", { width, height }, page));
  // Users' text may hold characters that XML forbids.
  const text = new XMLSerializer().serializeToString(source).replace(/[^\P{Cc}\t\n\r]/gu, " ");
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text.toWellFormed())}`;
  await image.decode();

  const scale = Math.min(1.5, MOST_PIXELS_ACROSS / width);
  const canvas = html("canvas", {
    width: Math.round(scale * width),
    height: Math.round(scale * height),
  });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL("image/webp", 0.9);
}
