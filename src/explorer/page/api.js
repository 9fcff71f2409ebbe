// Asks the server. An answer is a stream of JSON lines, and closing it cancels the work.

import { html, prose } from "./dom.js";

export class Failure extends Error {
  /**
   * @param {string} message
   * @param {string} hint
   */
  constructor(message, hint) {
    super(message);
    this.hint = hint;
  }
}

/** @param {unknown} error */
export function explain(error) {
  const hint = error instanceof Failure && error.hint;
  const message = html("strong", {}, ...prose(error instanceof Error ? error.message : String(error)));
  return html("span", { class: "failure" }, message, hint && html("span", { class: "hint" }, ...prose(hint)));
}

/** @param {ReadableStream<BufferSource>} body */
async function* lines(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const [first, ...later] = chunk.value.split("\n");
    pending += first;
    for (const piece of later) {
      yield pending;
      pending = piece;
    }
  }
}

/** Has one question open at a time: a new one cancels the last. */
export class Channel {
  #open = new AbortController();

  cancel() {
    this.#open.abort();
  }

  /**
   * Gives `null` if the question is cancelled, and throws a `Failure` if it has no answer.
   * @template {keyof Answers} R
   * @param {R} route
   * @param {object} question
   * @param {(progress: string) => void} [listener]
   * @returns {Promise<Answers[R] | null>}
   */
  async ask(route, question, listener) {
    this.cancel();
    const { signal } = (this.#open = new AbortController());
    const request = { method: "POST", headers: { "content-type": "application/json" }, signal };
    let cause;
    try {
      const { body } = await fetch(`api/${route}`, { ...request, body: JSON.stringify(question) });
      for await (const line of body ? lines(body) : []) {
        signal.throwIfAborted();
        const { progress, result, error } = JSON.parse(line);
        if (error) cause = new Failure(error.message, error.hint);
        else if (result) return result;
        else listener?.(progress);
      }
    } catch {
      if (signal.aborted) return null;
    }
    throw cause ?? new Failure("the server does not answer", "start `coherer serve` again: your edits are kept");
  }
}
