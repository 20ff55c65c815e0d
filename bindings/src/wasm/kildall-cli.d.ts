/** Emscripten's loader. It adds the Embind functions to `settings`, and is done when it returns. */
export default function instantiate(settings: object): Promise<unknown>;
