// The bindings that wasm-bindgen writes when the app is built.

export default function init(options?: { module_or_path: string | Promise<Response> }): Promise<unknown>;

export class SignFinder {
  constructor(signs: string);
  track(pixels: Uint8Array, width: number, height: number): string;
}
