// Shrinks the first page on paper, if it would not fit one sheet.
"use strict";

/** Its height by the rules for paper, which the browser itself applies only after `beforeprint`. */
function printedHeight() {
  const media = [...document.styleSheets[0].cssRules].flatMap((rule) => rule.media ?? []);
  const given = media.map((one) => one.mediaText);
  for (const one of media) one.mediaText = one.mediaText === "print" ? "all" : "not all";
  document.body.style.cssText = `width: ${PAPER_WIDTH}px; --first-page-zoom: 1`;
  const height = document.getElementById("verdict").getBoundingClientRect().bottom + scrollY;
  media.forEach((one, index) => (one.mediaText = given[index]));
  return height;
}

addEventListener("beforeprint", () => {
  const place = scrollY;
  document.body.style.cssText = `--first-page-zoom: ${Math.min(Math.max(PAPER_HEIGHT / printedHeight(), 0.6), 1)}`;
  scrollTo(0, place);
});
