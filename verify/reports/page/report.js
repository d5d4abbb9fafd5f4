"use strict";
const form = document.getElementById("filter");
const claims = [...document.querySelectorAll(".claim")];
const texts = new Map(claims.map((claim) => [claim, `${claim.textContent} ${claim.dataset.latex}`.toLowerCase()]));

function filter() {
  const { verdict, source } = form.elements;
  const words = form.elements.words.value.toLowerCase().split(/\s+/);
  for (const claim of claims) {
    claim.hidden = !(
      ["", claim.dataset.verdict].includes(verdict.value) &&
      ["", claim.parentElement.dataset.source].includes(source.value) &&
      words.every((word) => texts.get(claim).includes(word))
    );
  }
  for (const group of document.querySelectorAll(".source")) {
    group.hidden = !group.querySelector(".claim:not([hidden])");
  }
  form.querySelector("output").value = `${claims.filter((claim) => !claim.hidden).length} of ${claims.length} claims`;
}

function reveal() {
  const box = document.getElementById(location.hash.slice(1))?.closest("details");
  if (!box) return;
  if (box.hidden) {
    form.reset();
    filter();
  }
  box.open = true;
  box.scrollIntoView();
}

// A derivation stands once in the file, and is copied to where it is asked for.
function toggleDerivation(link) {
  const shown = link.parentElement.querySelector(".steps");
  if (shown) return shown.remove();
  const copy = document.getElementById(link.hash.slice(1)).cloneNode(true);
  copy.removeAttribute("id");
  link.after(copy);
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
form.elements.open.addEventListener("click", ({ target }) => {
  const open = target.textContent === "Open all";
  for (const claim of claims) claim.open = open && !claim.hidden;
  target.textContent = open ? "Close all" : "Open all";
});
document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link?.matches(".derived")) {
    event.preventDefault();
    toggleDerivation(link);
  } else if (link?.hash === location.hash) {
    reveal();
  }
});
addEventListener("hashchange", reveal);
addEventListener("beforeprint", () => {
  for (const finding of document.querySelectorAll(".finding")) finding.open = true;
});
filter();
reveal();
