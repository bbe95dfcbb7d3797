// Numbers and dates as a person would say them, as in wording.py. A day is a number of days since 1970.
"use strict";

const MISSING = "–";
const DAY_MS = 86400000;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const ABBREVIATION = /(^| )(covid(?! 19)|rsv|icu|ili|s?ari|ed(?= visits))(?![^ ])/g;
const GROUPED = new Intl.NumberFormat("en-US", { maximumFractionDigits: 1 });

const signed = (text) => text.replace(/^-(?=0$)/, "").replace("-", "−");

function count(value) {
  return value == null ? MISSING : signed(GROUPED.format(Math.abs(value) < 10 ? value : Math.round(value)));
}

function about(value, mostDigits = 3) {
  if (value == null) return MISSING;
  if (Math.abs(value) >= 1e15) return signed(value.toExponential(1));
  const digits = String(Math.abs(Math.round(value)));
  const step = 10 ** Math.max(0, digits.length - (digits[0] === "1" ? mostDigits : 2));
  return count(Math.round(value / step) * step);
}

function closely(value) {
  const step = 10 ** Math.max(0, String(Math.abs(Math.round(value))).length - 3);
  return count(Math.round(value / step) * step);
}

function toDigits(value, digits) {
  if (!value || Math.abs(value) >= 10 ** (digits - 1)) return count(value);
  return signed(value.toLocaleString("en-US", { maximumSignificantDigits: digits }));
}

function percent(share) {
  return share == null ? MISSING : `${Math.abs(share) >= 2 ? about(100 * share) : count(Math.round(100 * share))}%`;
}

const change = (share) => `${Math.round(100 * share) > 0 ? "+" : ""}${percent(share)}`;

function decimal(value, places = 2) {
  if (value == null) return MISSING;
  return Math.abs(value) >= 1000 ? about(value) : signed(value.toFixed(places));
}

const range = (lower, upper) =>
  [...new Set([lower, upper].map((end) => about(end, upper > 1.5 * lower ? 2 : 3)))].join("–");
const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const spoken = (name) =>
  name.replaceAll("_", " ").replace(ABBREVIATION, (word) => word.toUpperCase().replace("COVID", "COVID-19"));
const heading = (name) => spoken(name).replace(/^./su, (first) => first.toUpperCase());
const kindWord = (kind) => (kind === "live" ? "live forecast" : "backtest");
const kindWords = (kind) => `${kindWord(kind)}s`;

const dayNumber = (iso) => Date.parse(iso) / DAY_MS;
const isoDay = (day) => new Date(day * DAY_MS).toISOString().slice(0, 10);

function shortDay(day) {
  const date = new Date(day * DAY_MS);
  return `${date.getUTCDate()}\u00a0${MONTHS[date.getUTCMonth()]}`;
}

const longDay = (day) => `${shortDay(day)}\u00a0${new Date(day * DAY_MS).getUTCFullYear()}`;
const monthOf = (day) => longDay(day).replace(/^\d+\s/, "");
