// A page's state lives in its address, so a link, a reload and Back all give the same view.
// It flows one way: from the address to the named controls, and from those to what is drawn.
"use strict";

const PLACE = "at"; // the id of the part that a link within the page leads to
const choiceListeners = [];
let state = new URLSearchParams();

const namedControls = () => all("select[name], input[name]");
const controls = (name) => namedControls().filter((control) => control.name === name);
const isTickable = (control) => control.type === "radio" || control.type === "checkbox";
const addressOf = (choices) => `#${new URLSearchParams(choices)}`;

// What the address says, for state that has no control, such as a table's order.
const addressed = (name) => state.get(name);
const chosen = (name) => controls(name).find((control) => !isTickable(control) || control.checked)?.value;
const ticked = (name) => controls(name).flatMap((control) => (control.checked ? [control.value] : []));

// Calls `listener` now, and whenever one of the named choices is made; any choice, if none is named.
function onChoice(names, listener) {
  choiceListeners.push({ names, listener });
  listener();
}

function showInMenu(menu, value) {
  const options = [...menu.options];
  const option = options.find((each) => each.value === value) ?? options.find((each) => each.defaultSelected);
  menu.selectedIndex = option?.index ?? 0;
}

// A control that the address leaves out, or gives a value that it lacks, goes back to its default.
// Call this after adding controls to the page.
function restoreControls() {
  for (const [name, group] of Map.groupBy(namedControls(), (control) => control.name)) {
    const values = state.getAll(name);
    const isOffered = group.some((control) => control.type === "radio" && control.value === values[0]);
    for (const control of group) {
      control.autocomplete = "off"; // or the browser would fill it in again, behind the page's back
      if (control.options) showInMenu(control, values[0]);
      else if (control.type === "radio") control.checked = isOffered ? control.value === values[0] : control.defaultChecked;
      else if (control.type === "checkbox") control.checked = values.length ? values.includes(control.value) : control.defaultChecked;
      else if (control.value !== (values[0] ?? "")) control.value = values[0] ?? "";
    }
  }
}

function showState(changed) {
  restoreControls();
  const parts = all("[data-when]"); // thousands, for a source of many targets
  const choices = new Map([...new Set(parts.map((part) => part.dataset.when))].map((each) => [each, chosen(each)]));
  for (const part of parts) part.hidden = choices.get(part.dataset.when) !== part.dataset.is;
  for (const { names, listener } of choiceListeners) {
    if (!changed || !names.length || names.includes(changed)) listener();
  }
}

// An empty text takes the choice out. A list is that of the ticked boxes, where none ticked is a choice too.
function choose(name, value) {
  state.delete(PLACE);
  state.delete(name);
  if (Array.isArray(value)) for (const each of value.length ? value : [""]) state.append(name, each);
  else if (value) state.set(name, value);
  showState(name);
  history.replaceState(null, "", addressOf(state));
}

function goToPlace() {
  const place = state.has(PLACE) && document.getElementById(state.get(PLACE));
  if (!place) return;
  for (let folded = place.closest("details"); folded; folded = folded.parentNode.closest("details")) folded.open = true;
  place.scrollIntoView();
  if (!place.hasAttribute("tabindex")) place.tabIndex = -1;
  place.focus({ preventScroll: true });
}

function readAddress() {
  const text = location.hash.slice(1);
  state = new URLSearchParams(!text || text.includes("=") ? text : `${PLACE}=${text}`);
  showState();
  goToPlace();
}

// A link within the page adds to the state, where the browser would put it in the state's place.
function followWithinPage(event) {
  const href = event.target.closest?.("a[href^='#']")?.getAttribute("href");
  if (!href || href.includes("=") || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  state.set(PLACE, href.slice(1));
  history.pushState(null, "", addressOf(state));
  goToPlace();
}

// Makes the links to the other pages lead to this target.
function carryTarget(target) {
  for (const link of all("a[data-link], a[data-carries-target]")) {
    const choices = new URLSearchParams(link.hash.slice(1));
    choices.set("target", target);
    link.href = link.getAttribute("href").split("#")[0] + addressOf(choices);
  }
}

function takeChoice({ target: control }) {
  if (control.name) choose(control.name, control.type === "checkbox" ? ticked(control.name) : control.value);
}

document.addEventListener("change", (event) => event.target.type !== "search" && takeChoice(event));
document.addEventListener("input", (event) => event.target.type === "search" && takeChoice(event));
document.addEventListener("click", followWithinPage);
window.addEventListener("hashchange", readAddress);
readAddress();
if (addressed("target")) carryTarget(addressed("target"));
