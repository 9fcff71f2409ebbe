// The one long job of the page, a check or a repair, with its progress and its Cancel button.

import { Channel } from "./api.js";
import { part } from "./dom.js";

const channel = new Channel();
let jobs = 0;

export const cancel = () => channel.cancel();

/**
 * Gives `null` if the job is cancelled.
 * @template {"check" | "repair"} R
 * @param {string} title
 * @param {R} route
 * @param {object} question
 */
export async function run(title, route, question) {
  const [began, job] = [performance.now(), ++jobs];
  let progress = "";
  const tell = () => {
    const seconds = Math.floor((performance.now() - began) / 1000);
    part("progress").textContent = [title, seconds > 0 && `${seconds} s`, progress].filter(Boolean).join(" · ");
  };
  const clock = setInterval(tell, 200);
  tell();
  part("running").hidden = false;
  try {
    return await channel.ask(route, question, (news) => (progress = news));
  } finally {
    clearInterval(clock);
    if (part("running").contains(document.activeElement)) part("tab-verdicts").focus();
    if (job === jobs) part("running").hidden = true;
  }
}

export const isRunning = () => !part("running").hidden;

part("cancel").addEventListener("click", cancel);
addEventListener("keydown", ({ key }) => key === "Escape" && cancel());
