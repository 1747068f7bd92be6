// Opens the tablet's camera and sends its frames to a worker, away from the thread that alerts.

/** The sign as JSON or "", the frame's height, its age in seconds, and the frames searched a second. */
/** @typedef {(spot: string, height: number, age: number, rate: number) => void} Report */

const WANTED = { facingMode: "environment", width: 1280, height: 960, frameRate: 52 };

/** @type {Promise<{ stream: MediaStream, worker: Worker }> | undefined} */
let running;

/**
 * Rejects if there is no camera, or the browser forbids it.
 *
 * @param {string} signs The yard file's `[signs]`, as JSON.
 * @param {Report} report
 * @returns {Promise<MediaStream>}
 */
export async function openCamera(signs, report) {
  closeCamera();
  running = start(signs, report);
  return (await running).stream;
}

/** @returns {void} */
export function closeCamera() {
  running?.then(
    ({ stream, worker }) => {
      worker.terminate();
      for (const track of stream.getTracks()) track.stop();
    },
    () => {},
  );
  running = undefined;
}

/**
 * @param {string} signs
 * @param {Report} report
 * @returns {Promise<{ stream: MediaStream, worker: Worker }>}
 */
async function start(signs, report) {
  const stream = await navigator.mediaDevices.getUserMedia({ video: WANTED });
  const worker = new Worker("/camera-worker.js", { type: "module" });
  worker.addEventListener("message", ({ data }) => {
    if (data.spot !== undefined) report(data.spot, data.height, (Date.now() - data.taken) / 1000, data.rate);
  });
  const Processor = Reflect.get(globalThis, "MediaStreamTrackProcessor");
  if (Processor) {
    const { readable } = new Processor({ track: stream.getVideoTracks()[0], maxBufferSize: 2 });
    worker.postMessage({ signs, frames: readable }, [readable]);
  } else {
    handOver(stream, worker, signs);
  }
  return { stream, worker };
}

/**
 * Where frames cannot be streamed to a worker, each is handed over once the last is done with.
 *
 * @param {MediaStream} stream
 * @param {Worker} worker
 * @param {string} signs
 * @returns {void}
 */
function handOver(stream, worker, signs) {
  const video = Object.assign(document.createElement("video"), { srcObject: stream, muted: true, playsInline: true });
  const send = async () => {
    const frame = await createImageBitmap(video).catch(() => undefined);
    if (frame) worker.postMessage({ signs, frame }, [frame]);
    else next();
  };
  const next = () => video.requestVideoFrameCallback(send);
  worker.addEventListener("message", ({ data }) => data.wantsFrame && next());
  video.play().then(next, () => {});
}
