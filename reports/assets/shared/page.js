// What every page does: keep its choices in the address, and say how old its counts are today.
"use strict";

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const readData = (script = one("#data")) => JSON.parse(script.textContent);

// Children that are strings become text, never markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter((child) => child || child === 0));
  return made;
}

const small = (...children) => element("small", {}, ...children);

function swatch(colour) {
  const made = element("i", { className: "swatch" });
  made.style.background = colour;
  return made;
}

// Pages opened from a folder may not fetch, but they may load scripts.
function loadScript(src) {
  return new Promise((onload, onerror) => document.head.append(element("script", { src, onload, onerror })));
}

const controls = (name) => all("select[name], input[type=radio]").filter((control) => control.name === name);
const chosen = (name) => controls(name).find((control) => control.checked !== false)?.value;
const choiceListeners = [];

// Calls `listener` now, and whenever one of the named choices is made; any choice, if none is named.
function onChoice(names, listener) {
  choiceListeners.push({ names, listener });
  listener();
}

function setChoice(name, value) {
  for (const control of controls(name)) {
    if (control.type === "radio") control.checked ||= control.value === value;
    else if ([...control.options].some((option) => option.value === value)) control.value = value;
  }
}

function applyChoices(name) {
  const parts = all("[data-when]"); // thousands, for a source of many targets
  const choices = new Map([...new Set(parts.map((part) => part.dataset.when))].map((each) => [each, chosen(each)]));
  for (const part of parts) part.hidden = choices.get(part.dataset.when) !== part.dataset.is;
  for (const { names, listener } of choiceListeners) {
    if (!name || !names.length || names.includes(name)) listener();
  }
}

function readAddress() {
  for (const [name, value] of new URLSearchParams(location.hash.slice(1))) setChoice(name, value);
  applyChoices();
}

function choose(name, value) {
  setChoice(name, value);
  const address = new URLSearchParams([...new URLSearchParams(location.hash.slice(1))].filter(([, text]) => text));
  address.set(name, value);
  history.replaceState(null, "", `#${address}`);
  applyChoices(name);
}

function showAge() {
  const now = new Date();
  const today = isoDay(Math.floor((now - now.getTimezoneOffset() * 60000) / DAY_MS));
  for (const part of all("[data-from]")) part.hidden = today < part.dataset.from || today >= part.dataset.until;
}

// Links that would take several lines, such as to ten targets on a phone, fold into a list under the current one.
function foldLongTabs() {
  for (const links of all("nav.tabs")) {
    if (new Set([...links.children].map((link) => link.offsetTop)).size < 2) continue;
    const current = element("summary", {}, small(links.ariaLabel), one("[aria-current]", links)?.textContent);
    const folded = element("details", { className: "folded" }, current);
    links.replaceWith(folded);
    folded.append(links);
  }
}

document.addEventListener("change", ({ target }) => target.name && choose(target.name, target.value));
document.addEventListener("visibilitychange", showAge);
window.addEventListener("hashchange", readAddress);
showAge();
foldLongTabs();
readAddress();
