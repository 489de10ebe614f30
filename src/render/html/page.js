"use strict";
const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
document.body.classList.add("scripted");

// Stepping through a derivation. Gives what each key does.
function player() {
  const lemmas = all(".lemma");
  const callers = [];
  let current, steps;

  function mark(isOn) {
    current.open = isOn;
    current.classList.toggle("current", isOn);
    current.previousElementSibling.classList.toggle("before", isOn);
    current.nextElementSibling.classList.toggle("after", isOn);
  }

  function select(step, shouldScroll = true) {
    if (!step) return;
    if (current) mark(false);
    const chain = step.parentElement;
    if (chain !== current?.parentElement) steps = all(".step", chain);
    current = step;
    mark(true);
    const lemma = chain.closest(".lemma");
    if (lemma) lemma.open = true;
    else callers.length = 0;
    for (const link of all(".cited > a", step)) {
      if (link.nextElementSibling?.matches(".maths")) continue;
      link.after(byId(link.getAttribute("href").slice(1)).querySelector(".maths").cloneNode(true));
    }
    const number = steps.indexOf(step) + 1;
    byId("position").max = steps.length;
    byId("position").value = number;
    byId("status").textContent = `${chain.dataset.title}: step ${number} of ${steps.length}`;
    byId("previous").setAttribute("aria-disabled", number === 1);
    byId("next").setAttribute("aria-disabled", number === steps.length);
    byId("return").hidden = !lemma;
    if (!shouldScroll) return;
    step.nextElementSibling.scrollIntoView({ block: "nearest" });
    step.previousElementSibling.scrollIntoView({ block: "nearest" });
  }

  // Focus follows the step, unless it is on the controls.
  function go(step) {
    select(step);
    if (document.activeElement.closest(".step, .lemma")) {
      current.firstElementChild.focus({ preventScroll: true });
    }
  }

  const move = (by) => go(steps[steps.indexOf(current) + by]);
  const first = document.querySelector(".step");

  function openLemma() {
    const link = current.querySelector("a.open");
    if (!link) return;
    const lemma = byId(link.getAttribute("href").slice(1));
    const step = lemma.querySelector(".step");
    lemma.open = true;
    if (!step) return lemma.scrollIntoView({ block: "nearest" });
    callers.push(current);
    go(step);
  }

  function leaveLemma() {
    const lemma = current.closest(".lemma");
    if (!lemma) return;
    const hadFocus = document.activeElement === byId("return");
    go(callers.pop() ?? first);
    lemma.open = lemma.contains(current);
    if (hadFocus && byId("return").hidden) byId("next").focus({ preventScroll: true });
  }

  byId("derivation").addEventListener("click", (event) => {
    const summary = event.target.closest(".step > summary");
    if (summary) select(summary.parentElement);
    else if (event.target.closest("a.open")) openLemma();
    else return;
    event.preventDefault();
  });
  byId("previous").onclick = () => move(-1);
  byId("next").onclick = () => move(1);
  byId("return").onclick = leaveLemma;
  byId("position").oninput = (event) => select(steps[event.target.value - 1]);

  // Paper has no lemmas to open.
  let closed = [];
  addEventListener("beforeprint", () => {
    closed = lemmas.filter((lemma) => !lemma.open);
    closed.forEach((lemma) => (lemma.open = true));
  });
  addEventListener("afterprint", () => closed.forEach((lemma) => (lemma.open = false)));

  lemmas.forEach((lemma) => (lemma.open = false));
  if (lemmas.length > 0) {
    const key = (text) => Object.assign(document.createElement("kbd"), { textContent: text });
    byId("keys").append(" ", key("O"), " opens a lemma, ", key("Esc"), " returns.");
  }
  byId("controls").hidden = byId("keys").hidden = false;
  select(first, false);
  return {
    ArrowLeft: () => move(-1),
    ArrowRight: () => move(1),
    Home: () => go(steps[0]),
    End: () => go(steps[steps.length - 1]),
    o: openLemma,
    O: openLemma,
    Escape: leaveLemma,
  };
}

// Above an explanation's derivation, the arrows go from stage to stage.
function stages() {
  const sections = all("header, main > section");
  const top = (section) => section.getBoundingClientRect().top;
  const margin = parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop);
  return {
    ArrowLeft: () => sections.findLast((it) => top(it) < margin - 2)?.scrollIntoView(),
    ArrowRight: () => sections.find((it) => top(it) > margin + 2)?.scrollIntoView(),
  };
}

// Choosing a state lights up those of the other side that are related to it.
function systems() {
  const pictures = all("#systems svg");
  const relations = { equal: "Equal to", ahead: "Strictly ahead of", behind: "Strictly behind" };
  const names = pictures.length > 1 ? ["left", "right"] : [""];

  function choose(state, side) {
    for (const lit of all("#systems .state")) lit.classList.remove("chosen", ...Object.keys(relations));
    state.classList.add("chosen");
    const element = (tag, textContent, className = "") =>
      Object.assign(document.createElement(tag), { textContent, className });
    const title = `State ${state.dataset.state}${names[side] && ` on the ${names[side]}`}`;
    const parts = [element("b", title, "chosen"), ": ", element("code", state.firstElementChild.textContent)];
    const other = pictures[1 - side];
    if (other) {
      const related = Object.keys(relations).filter((relation) => state.dataset[relation]);
      parts.push(document.createElement("br"));
      for (const relation of related) {
        const numbers = state.dataset[relation].split(" ");
        numbers.forEach((n) => other.querySelector(`[data-state="${n}"]`).classList.add(relation));
        parts.push(element("b", relations[relation], relation), ` ${numbers.join(", ")} on the ${names[1 - side]}. `);
      }
      if (related.length === 0) parts.push(`Related to no state on the ${names[1 - side]}.`);
    }
    byId("related").replaceChildren(...parts);
  }

  pictures.forEach((picture, side) => {
    picture.setAttribute("role", "group");
    for (const state of all(".state", picture)) {
      state.setAttribute("tabindex", 0);
      state.setAttribute("role", "button");
      state.setAttribute("aria-label", `State ${state.dataset.state}`);
      for (const type of ["pointerenter", "focus", "click"]) {
        state.addEventListener(type, () => choose(state, side));
      }
    }
  });
  byId("related").hidden = false;
}

const stepKeys = byId("controls") ? player() : null;
const stageKeys = document.querySelector(".stage") ? stages() : null;
if (byId("related")) systems();

addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.target.closest?.("input, .picture") && event.key !== "Escape" && event.key.length > 1) return;
  const isAtDerivation = stepKeys && byId("derivation").getBoundingClientRect().top < innerHeight * 0.7;
  const action = (stageKeys && !isAtDerivation ? stageKeys : stepKeys)?.[event.key];
  if (!action) return;
  event.preventDefault();
  action();
});
