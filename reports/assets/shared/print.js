// Paper cannot be unfolded or paged, so a page shows everything while it is printed, and is then put back as it was.
"use strict";

const printListeners = [];
let isPrinting = false;
let unfolded = [];

// Calls `listener` before printing and after it; `isPrinting` says which. The browser waits for nothing that loads.
const onPrint = (listener) => printListeners.push(listener);

function setPrinting(value) {
  if (value === isPrinting) return;
  isPrinting = value;
  for (const listener of [...printListeners]) listener();
  if (isPrinting) unfolded = all("details:not([open], .folded)"); // .folded is a menu of links
  for (const details of unfolded) details.open = isPrinting;
}

window.addEventListener("beforeprint", () => setPrinting(true));
window.addEventListener("afterprint", () => setPrinting(false));
