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
const choicesIn = (hash) => new URLSearchParams(hash.length < 2 || hash.includes("=") ? hash.slice(1) : `${PLACE}=${hash.slice(1)}`);

// Controls of different names may share a key in the address: each source has its own list of targets, and all follow `target`.
const keyOf = (control) => control.closest("[data-key]")?.dataset.key ?? control.name;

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
  const named = namedControls();
  const valuesOf = (control) => state.getAll(state.has(control.name) ? control.name : keyOf(control));
  const isAsked = (control) => control.value === valuesOf(control)[0];
  const answered = new Set(named.filter((control) => control.type === "radio" && isAsked(control)).map(({ name }) => name));
  for (const control of named) {
    const values = valuesOf(control);
    control.autocomplete = "off"; // or the browser would fill it in again, behind the page's back
    if (control.options) showInMenu(control, values[0]);
    else if (control.type === "radio") control.checked = answered.has(control.name) ? isAsked(control) : control.defaultChecked;
    else if (control.type === "checkbox") control.checked = values.length ? values.includes(control.value) : control.defaultChecked;
    else if (control.value !== (values[0] ?? "")) control.value = values[0] ?? "";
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

function forget(key) {
  state.delete(key);
  for (const control of namedControls()) if (keyOf(control) === key) state.delete(control.name);
}

// An empty text takes the choice out. A list is that of the ticked boxes, where none ticked is a choice too.
function choose(name, value) {
  state.delete(PLACE);
  forget(name);
  if (Array.isArray(value)) for (const each of value.length ? value : [""]) state.append(name, each);
  else if (value) state.set(name, value);
  showState(name);
  history.replaceState(null, "", addressOf(state));
}

function goToPlace({ scroll = true } = {}) {
  const place = state.has(PLACE) && document.getElementById(state.get(PLACE));
  if (!place) return;
  for (let folded = place.closest("details"); folded; folded = folded.parentNode.closest("details")) folded.open = true;
  if (scroll) place.scrollIntoView();
  if (!place.hasAttribute("tabindex")) place.tabIndex = -1;
  place.focus({ preventScroll: true });
}

function readAddress() {
  state = choicesIn(location.hash);
  if (addressed("source")) carrySource(addressed("source"));
  if (addressed("target")) carryTarget(addressed("target"));
  showState();
}

// A link within the page adds to the state, where the browser would put it in the state's place. Back undoes it.
function followWithinPage(event) {
  const href = event.target.closest?.("a[href^='#']")?.getAttribute("href");
  if (!href || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const added = choicesIn(href);
  for (const key of [PLACE, ...added.keys()]) forget(key);
  for (const [key, value] of added) state.append(key, value);
  if (addressOf(state) !== location.hash) history.pushState(null, "", addressOf(state));
  if (href.includes("=")) showState();
  goToPlace();
}

function addToLink(link, key, value) {
  const choices = choicesIn(link.hash);
  choices.set(key, value);
  link.href = link.getAttribute("href").split("#")[0] + addressOf(choices);
}

// Makes the links to the other pages lead to this target.
function carryTarget(target) {
  for (const link of all("a[data-link], a[data-carries-target]")) addToLink(link, "target", target);
}

// Likewise for a source, on the pages that belong to none. `stem` names its folder.
function carrySource(stem) {
  const nav = one("nav[data-sources]");
  if (!nav?.dataset.sources.split(" ").includes(stem)) return;
  for (const link of all("a[data-link]", nav)) {
    const page = link.dataset.link;
    if (["accuracy", "quality"].includes(page)) link.href = `${document.body.dataset.root}sources/${stem}/${page}.html${link.hash}`;
    else addToLink(link, "source", stem);
  }
}

// An option without a value, such as "None", has to be stated where the default is another.
function valueToKeep(control) {
  if (control.type === "checkbox") return ticked(control.name);
  const options = control.options ? [...control.options] : controls(control.name);
  const hasOtherDefault = options.some((each) => (each.defaultSelected || each.defaultChecked) && each.value);
  return !control.value && hasOtherDefault ? [] : control.value;
}

function takeChoice({ target: control }) {
  if (control.name) choose(keyOf(control), valueToKeep(control));
}

document.addEventListener("change", (event) => event.target.type !== "search" && takeChoice(event));
document.addEventListener("input", (event) => event.target.type === "search" && takeChoice(event));
document.addEventListener("click", followWithinPage);
window.addEventListener("hashchange", () => {
  readAddress();
  goToPlace();
});
// By then the page's scripts have drawn what lies above the place. After a reload or Back, the browser knows where the reader was.
document.addEventListener("DOMContentLoaded", () => {
  const arrival = performance.getEntriesByType("navigation")[0]?.type;
  goToPlace({ scroll: !["reload", "back_forward"].includes(arrival) });
});
readAddress();
