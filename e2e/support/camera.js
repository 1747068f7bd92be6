// A picture for Chromium's fake camera, which reads its one-frame film afresh for every frame.

import { closeSync, openSync, writeSync } from "node:fs";

import { LAUNCH } from "./browser.js";

const [WIDTH, HEIGHT] = [1280, 960];
const FOCAL_PX = 907;
/** The sign's radius, and how far it stands to the right of the camera and below it, in metres. */
const [RADIUS, RIGHT, BELOW] = [0.09, 1.2, 1.0];
/** Y, U and V. */
const [WALL, CYAN, GREEN] = [[100, 124, 132], [120, 152, 68], [102, 110, 98]];

/**
 * @param {Buffer} frame
 * @returns {[number, number, Buffer][]} Y, U and V: each one's index, the side of its pixels, and its bytes.
 */
function planes(frame) {
  let start = 0;
  return [1, 2, 2].map((step, plane) => [plane, step, frame.subarray(start, (start += (WIDTH * HEIGHT) / step ** 2))]);
}

export class FakeCamera {
  #header = `YUV4MPEG2 W${WIDTH} H${HEIGHT} F52:1 Ip A1:1 C420jpeg\nFRAME\n`;
  #frame = Buffer.alloc(WIDTH * HEIGHT * 1.5);
  /** The frame without its sign. */
  #wall = Buffer.alloc(this.#frame.length);

  /** @param {string} path */
  constructor(path) {
    this.launch = {
      ...LAUNCH,
      args: [
        ...(LAUNCH.args ?? []),
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        `--use-file-for-fake-video-capture=${path}`,
      ],
    };
    this.file = openSync(path, "w");
    writeSync(this.file, this.#header);
    this.clutter(0);
    this.show(Infinity);
  }

  /**
   * From the next {@link show} on, the wall is grainy and has green things on its left half.
   *
   * @param {number} things
   * @returns {void}
   */
  clutter(things) {
    let seed = 1;
    const below = (/** @type {number} */ limit) => (seed = (seed * 48271) % 0x7fffffff) % limit;
    const boxes = Array.from({ length: things }, () => [below(600), below(760), 20 + below(100), 20 + below(180)]);
    for (const [plane, step, pixels] of planes(this.#wall)) {
      pixels.fill(WALL[plane]);
      for (const [left, top, width, height] of boxes.map((box) => box.map((length) => Math.floor(length / step)))) {
        for (let row = top; row < top + height; row++) {
          const start = (row * WIDTH) / step + left;
          pixels.fill(GREEN[plane], start, start + width);
        }
      }
      pixels.forEach((level, index) => (pixels[index] = level - 2 + below(5)));
    }
  }

  /**
   * @param {number} range
   * @returns {number} The row in which the sign is seen from that far.
   */
  static row(range) {
    return HEIGHT / 2 + (FOCAL_PX * BELOW) / range;
  }

  /**
   * @param {number} range To the sign.
   * @returns {void}
   */
  show(range) {
    const [x, y] = [WIDTH / 2 + (FOCAL_PX * RIGHT) / range, FakeCamera.row(range)];
    const radius = (FOCAL_PX * RADIUS) / range;
    this.#wall.copy(this.#frame);
    for (const [plane, step, pixels] of planes(this.#frame)) {
      const [middle, reach] = [[x, y].map((at) => (at + 0.5) / step - 0.5), radius / step];
      for (let row = Math.floor(middle[1] - reach - 1); row <= middle[1] + reach + 1 && radius > 0; row++) {
        for (let column = Math.floor(middle[0] - reach - 1); column <= middle[0] + reach + 1; column++) {
          const share = Math.min(Math.max(reach + 0.5 - Math.hypot(column - middle[0], row - middle[1]), 0), 1);
          pixels[(row * WIDTH) / step + column] = Math.round(WALL[plane] + (CYAN[plane] - WALL[plane]) * share);
        }
      }
    }
    writeSync(this.file, this.#frame, 0, this.#frame.length, this.#header.length);
  }

  /** @returns {void} */
  close() {
    closeSync(this.file);
  }
}
