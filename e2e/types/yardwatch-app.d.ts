// The bindings that wasm-bindgen writes when the app is built.

export default function init(options?: { module_or_path: string | Promise<Response> }): Promise<unknown>;
