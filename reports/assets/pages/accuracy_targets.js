// Each target has an accuracy page of its own. An address that names another target leads to that one's page.
"use strict";

const KEPT_CHOICES = ["model", "kind", "horizon", "origin", "search", "sort", "sort-totals"];
const shownTarget = one("[data-shown-target]")?.dataset.shownTarget;
const targetLinks = all("a[data-target]");

function withChoices(link, target) {
  const choices = new URLSearchParams(target ? { target } : {});
  for (const name of KEPT_CHOICES.filter(addressed)) choices.set(name, addressed(name));
  return `${link.getAttribute("href").split("#")[0]}#${choices}`;
}

function followTarget() {
  const [asked, notice] = [addressed("target"), one("#other-target")];
  const isOther = Boolean(asked) && asked !== shownTarget;
  // Of many targets, only the first page links to them all.
  const link = isOther && (targetLinks.find((each) => each.dataset.target === asked) ?? one("#all-targets"));
  if (link) return location.replace(withChoices(link, asked));
  notice.hidden = !isOther;
  const why = isOther && `This source has no forecasts of ${spoken(asked)}.`;
  notice.textContent = why ? `${why} This page is of ${spoken(shownTarget)}.` : "";
  for (const each of targetLinks) each.href = withChoices(each, each.dataset.target);
  carryTarget(shownTarget);
}

if (shownTarget) onChoice([], followTarget);
