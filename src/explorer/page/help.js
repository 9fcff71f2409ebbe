// The view "Help", with the syntax of the language in hand.

import { explain } from "./api.js";
import { fill, part } from "./dom.js";
import { changes, current } from "./model.js";
import * as tabs from "./tabs.js";

changes.addEventListener("open", () => (part("help").dataset.shown = current().language));
addEventListener("keydown", (event) => {
  if (event.key !== "F1") return;
  event.preventDefault();
  tabs.show("help");
});

fetch("help.html")
  .then((response) => response.text())
  .then((markup) => (part("help").innerHTML = markup))
  .catch((error) => fill(part("help"), explain(error)));
