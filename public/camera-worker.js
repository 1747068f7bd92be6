// Searches every camera frame for the stop sign, with the terminal's own wasm.

import start, { SignFinder } from "/terminal.js";

/** The guide takes ten ranges a second, however many frames are searched. */
const REPORT_EVERY_MS = 90;
const RATE_OVER_MS = 2000;

const started = start({ module_or_path: "/terminal_bg.wasm" });
const canvas = new OffscreenCanvas(1, 1);
const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
  canvas.getContext("2d", { willReadFrequently: true, alpha: false })
);

/** @type {SignFinder | undefined} */
let finder;
let buffer = new Uint8Array();
let reported = 0;
/** When each recent frame was searched. */
let searched = /** @type {number[]} */ ([]);

addEventListener("message", async ({ data }) => {
  await started;
  finder ??= new SignFinder(data.signs);
  if (data.frames) {
    for await (const frame of data.frames) await search(frame);
  } else {
    await search(data.frame);
    self.postMessage({ wantsFrame: true });
  }
});

/**
 * @param {VideoFrame | ImageBitmap} frame
 * @returns {Promise<void>}
 */
async function search(frame) {
  const taken = Date.now();
  const [width, height] = "width" in frame ? [frame.width, frame.height] : [frame.displayWidth, frame.displayHeight];
  const pixels = (await copy(frame, width * height * 4)) ?? draw(frame, width, height);
  frame.close();
  const spot = finder?.track(pixels, width, height);
  searched = [...searched.filter((time) => Math.abs(taken - time) < RATE_OVER_MS), taken];
  if (Math.abs(taken - reported) >= REPORT_EVERY_MS) {
    reported = taken;
    const rate = ((searched.length - 1) * 1000) / Math.max(taken - searched[0], 1);
    self.postMessage({ spot, height, taken, rate });
  }
}

/**
 * The quick way, where the browser can convert the frame and need not turn it.
 *
 * @param {VideoFrame | ImageBitmap} frame
 * @param {number} size
 * @returns {Promise<Uint8Array | undefined>}
 */
async function copy(frame, size) {
  try {
    const options = /** @type {VideoFrameCopyToOptions} */ ({ format: "RGBX" });
    if ("width" in frame || Reflect.get(frame, "rotation") || frame.allocationSize(options) !== size) return undefined;
    if (buffer.length !== size) buffer = new Uint8Array(size);
    await frame.copyTo(buffer, options);
    return buffer;
  } catch {
    return undefined;
  }
}

/**
 * @param {VideoFrame | ImageBitmap} frame
 * @param {number} width
 * @param {number} height
 * @returns {Uint8Array}
 */
function draw(frame, width, height) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  context.drawImage(frame, 0, 0);
  return new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
}
