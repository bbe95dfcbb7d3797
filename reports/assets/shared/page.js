// What every page does: make elements, and say how old its counts are today.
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

document.addEventListener("visibilitychange", showAge);
showAge();
foldLongTabs();
