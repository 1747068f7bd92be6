// A picture for Chromium's fake camera, which reads its one-frame film afresh for every frame.

import { closeSync, openSync, writeSync } from "node:fs";

import { LAUNCH } from "./browser.js";

const [WIDTH, HEIGHT] = [1280, 960];
const FOCAL_PX = 907;
/** The sign's radius, and how far it stands to the right of the camera and below it, in metres. */
const [RADIUS, RIGHT, BELOW] = [0.09, 1.2, 1.0];
/** Y, U and V. */
const [WALL, CYAN] = [[100, 124, 132], [120, 152, 68]];

export class FakeCamera {
  #header = `YUV4MPEG2 W${WIDTH} H${HEIGHT} F52:1 Ip A1:1 C420jpeg\nFRAME\n`;
  #frame = Buffer.alloc(WIDTH * HEIGHT * 1.5);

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
    this.show(Infinity);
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
    let start = 0;
    for (const [plane, step] of [1, 2, 2].entries()) {
      const pixels = this.#frame.subarray(start, (start += (WIDTH * HEIGHT) / step ** 2)).fill(WALL[plane]);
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
