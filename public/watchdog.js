// Watches the driver's terminal from outside the wasm module. A terminal that has crashed is
// silent, and silence reads as safe.

const CHECK_MS = 500;
/** Counted in checks and not in seconds, so that sleep and slowed timers do not pass for a crash. */
const MISSED_CHECKS = 5;
const ALARM_AFTER_S = 3;
const ALARM_S = 30;

let hasFailed = false;

/** @type {{ audio: AudioContext, volume: AudioParam } | undefined} */
let alarm;

/**
 * Guards the terminal while it starts, and from then on.
 *
 * @param {Promise<unknown>} started
 * @returns {void}
 */
export function guard(started) {
  Object.assign(document.body.dataset, { level: "unknown", link: "alone" });
  let missed = 0;
  // The app calls this on every step, and stops when the answer is false.
  const feed = () => {
    if (hasFailed) return false;
    missed = 0;
    soundAlarmIn(ALARM_AFTER_S);
    return true;
  };
  let isNeeded = true;
  Object.assign(window, { watchdog: { feed, standDown: () => (isNeeded = false) } });
  addEventListener("error", ({ error }) => failOnTrap(error));
  addEventListener("unhandledrejection", ({ reason }) => failOnTrap(reason));
  addEventListener("click", prepareAlarm);
  started.then(() => setInterval(() => isNeeded && ++missed >= MISSED_CHECKS && fail(), CHECK_MS), fail);
}

/**
 * @param {unknown} error
 * @returns {void}
 */
function failOnTrap(error) {
  if (error instanceof WebAssembly.RuntimeError) fail();
}

/** @returns {void} */
function fail() {
  if (hasFailed) return;
  hasFailed = true;
  Object.assign(document.body.dataset, { level: "unknown", link: "alone" });
  document.body.replaceChildren(faultScreen());
  prepareAlarm();
  soundAlarmIn(0);
  navigator.vibrate?.([600, 200, 600, 200, 600]);
}

/** @returns {HTMLElement} */
function faultScreen() {
  // The app leaves these in the driver's language. The defaults are for an app that never started.
  const {
    watchdogTitle: title = "Terminal stopped",
    watchdogAdvice: advice = "No warnings will be given. Drive by sight.",
    watchdogRestart: restart = "Restart",
  } = document.documentElement.dataset;
  const screen = Object.assign(document.createElement("main"), { className: "crashed" });
  screen.append(
    Object.assign(document.createElement("h1"), { textContent: title }),
    Object.assign(document.createElement("p"), { textContent: advice, role: "alert" }),
    Object.assign(document.createElement("button"), {
      textContent: restart,
      className: "button",
      onclick: () => location.reload(),
    }),
  );
  return screen;
}

/**
 * Browsers allow sound only from a tap, so the alarm is built then, and held silent.
 *
 * @returns {void}
 */
function prepareAlarm() {
  if (!alarm) {
    const audio = new AudioContext();
    const tone = new OscillatorNode(audio, { type: "sawtooth", frequency: 330 });
    const wobble = new OscillatorNode(audio, { type: "square", frequency: 3 });
    const output = new GainNode(audio, { gain: 0 });
    wobble.connect(new GainNode(audio, { gain: 60 })).connect(tone.frequency);
    tone.connect(output).connect(audio.destination);
    tone.start();
    wobble.start();
    alarm = { audio, volume: output.gain };
  }
  void alarm.audio.resume();
}

/**
 * Each sign of life puts the alarm off again. The audio thread keeps the appointment, so it sounds
 * even when the page hangs and no script can run.
 *
 * @param {number} seconds
 * @returns {void}
 */
function soundAlarmIn(seconds) {
  if (!alarm) return;
  const now = alarm.audio.currentTime;
  alarm.volume
    .cancelScheduledValues(0)
    .setValueAtTime(0, now)
    .setValueAtTime(0.5, now + seconds)
    .setValueAtTime(0, now + seconds + ALARM_S);
}
