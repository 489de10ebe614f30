// What a reader can do with the pages that tests/browser.rs has written to the folder given.
import { deepEqual, equal, match, notEqual, ok } from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { withTab } from "./chromium.mjs";

const page = (name) => join(process.argv[2], name);
const style = (selector, property) => getComputedStyle(document.querySelector(selector))[property];
const count = (selector) => document.querySelectorAll(selector).length;

async function keysAndClicksStep(tab) {
  await tab.open(page("short.html"));
  const at = async (step) => equal(await tab.text("#status"), `Goal:step${step}of3`);
  await at(1);
  equal(await tab.text(".before .from"), "b→STOP");
  equal(await tab.text(".after .to"), "b→STOP▷b→STOP");
  notEqual(await tab.ask(style, ".before .from", "backgroundColor"), await tab.ask(style, ".after .to", "backgroundColor"));
  equal(await tab.text(".cited"), "S1P▷P=PTable3");
  await tab.press("ArrowLeft");
  await at(1);
  await tab.press("ArrowRight");
  await at(2);
  deepEqual(await tab.texts(".values li"), ["P:=a_1→STOP", "Q:=b→STOP", "R:=b→STOP"]);
  await tab.press("End");
  await tab.press("ArrowRight");
  await at(3);
  await tab.click("#previous");
  await at(2);
  await tab.press("Home");
  await tab.click("#next");
  await at(2);
  await tab.click(".step:last-of-type > summary");
  await at(3);
  equal(await tab.text(".after"), "(a_1→STOP□b→STOP)▷b→STOP");
  await tab.ask(() => document.getElementById("position").focus());
  await tab.press("ArrowLeft");
  await at(2);
}

async function lemmasOpenAndReturn(tab) {
  await tab.open(page("lemmas.html"));
  equal(await tab.ask(count, ".lemma[open]"), 0);
  const steps = await tab.ask(count, "#derivation > .chain > .step");
  for (let step = 1; step < steps && !(await tab.text(".current a.open")); step++) await tab.press("ArrowRight");
  const [caller, link] = [await tab.text("#status"), await tab.text(".current a.open")];
  for (const [open, leave] of [
    [() => tab.press("o"), () => tab.press("Escape")],
    [() => tab.click(".current a.open"), () => tab.click("#return")],
  ]) {
    await open();
    equal(`Open${await tab.text("#status")}`.split(":step1of")[0], link);
    await tab.press("ArrowRight");
    match(await tab.text("#status"), /^Lemma\d+:step2of/);
    ok(await tab.ask(() => document.querySelector(".current").getBoundingClientRect().top < innerHeight));
    await leave();
    equal(await tab.text("#status"), caller);
  }
  await tab.click("#lemma-1 > summary");
  ok((await tab.texts("#lemma-1 .term")).length > 1);
}

async function assumedEquationsAreSteppedThrough(tab) {
  await tab.open(page("recursive.html"));
  await tab.click("#equation-1 .step > summary");
  match(await tab.text("#status"), /^Equation\(1\):step1of/);
  const cited = '.current a.open[href="#equation-2"]';
  const steps = await tab.ask(count, "#equation-1 .step");
  for (let step = 1; step < steps && !(await tab.text(cited)); step++) await tab.press("ArrowRight");
  await tab.press("o");
  match(await tab.text("#status"), /^Equation\(2\):step1of/);
}

async function statesShowWhatTheyAreRelatedTo(tab) {
  await tab.open(page("short.html"));
  await tab.hover('figure:first-child [data-state="0"] circle');
  deepEqual(await tab.texts("figure:last-child .state.equal text"), ["0"]);
  match(await tab.text("#related"), /^State0ontheleft:a_1->STOP\[>b->STOPEqualto0ontheright.Strictlybehind/);
  await tab.click('figure:last-child [data-state="0"] circle');
  match(await tab.text("#related"), /^State0ontheright/);
  await tab.press("Tab");
  match(await tab.text("#related"), /^State1ontheright/);

  await tab.open(page("refuted.html"));
  match(await tab.text(".grounds"), /Whynot:aftera,theleftcansettlewhereitrefusesb/);
  equal(await tab.ask(count, "figure:last-child .witness"), 0);
  notEqual(await tab.ask(style, ".edge.witness", "color"), await tab.ask(style, ".edge:not(.witness)", "color"));
}

async function anExplanationGoesStageByStage(tab) {
  await tab.open(page("explained.html"));
  const top = (id) => Math.round(document.getElementById(id).getBoundingClientRect().top);
  for (const key of ["ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"]) await tab.press(key);
  equal(await tab.ask(top, "stage-2"), 80);
  await tab.click('a[href="#subgoal-1"]');
  equal(await tab.ask(top, "subgoal-1"), 80);
  match(await tab.text(".note"), /^Beyondthepaper/);
  await tab.click("#next");
  await tab.press("ArrowRight");
  match(await tab.text("#status"), /^Goal:step3of/);
}

async function everythingIsThereWithoutTheScriptAndOnPaper(tab) {
  await tab.open(page("lemmas.html"), { script: false });
  const terms = await tab.ask(count, ".term");
  equal((await tab.texts(".term")).length, terms);
  deepEqual(await tab.texts("button"), []);

  await tab.open(page("lemmas.html"));
  ok((await tab.texts(".term")).length < terms);
  await tab.ask(() => addEventListener("beforeprint", () => (window.closedInPrint = document.querySelectorAll(".lemma:not([open])").length)));
  await tab.send("Page.printToPDF");
  equal(await tab.ask(() => window.closedInPrint), 0);
  await tab.open(page("lemmas.html"), { media: "print", scheme: "dark" });
  deepEqual(await tab.texts("button"), []);
  equal(await tab.ask(style, "body", "backgroundColor"), "rgb(255, 255, 255)");
}

async function textIsLegibleInLightAndDark(tab) {
  const luminance = (colour) => {
    const [r, g, b] = colour.match(/\d+/g).map((it) => ((it / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  for (const scheme of ["light", "dark"]) {
    await tab.open(page("explained.html"), { scheme });
    equal(luminance(await tab.ask(style, "body", "backgroundColor")) < 0.2, scheme === "dark");
    for (const [text, ground] of [
      ["body", "body"], [".hint", "body"], [".badge", "body"], [".note b", ".note"],
      [".current a", ".current"], [".before .from", ".before .from"], [".after .to", ".after .to"],
    ]) {
      const ratio = luminance(await tab.ask(style, text, "color")) / luminance(await tab.ask(style, ground, "backgroundColor"));
      ok(Math.max(ratio, 1 / ratio) >= 4.5, `${text} in ${scheme}`);
    }
  }
}

async function theIndexLeadsToPagesWhoseTextIsText(tab) {
  await tab.open(page("batch/index.html"));
  deepEqual(await tab.texts(".badge"), ["proved", "refuted", "proved", "refuted", "proved", "refuted", "holds"]);
  await tab.navigating(() => tab.click(".index a"));
  const text = await tab.text("main");
  for (const name of ["P'", "a_1→in.0", "COUNT(3)", "set.{1}", '"%$#\\\\"', "</script><imgsrc=x>&amp;", "é中α"]) {
    ok(text.includes(name), name);
  }
  equal(await tab.ask(count, "img"), 0);
}

async function everyPageFitsAPhoneAndStandsAlone(tab) {
  const batch = readdirSync(page("batch")).map((name) => join("batch", name));
  const own = readdirSync(page(".")).filter((name) => name.endsWith(".html"));
  for (const name of [...own, ...batch]) {
    await tab.open(page(name), { width: 340, height: 700 });
    await tab.ask(() => document.querySelectorAll("details").forEach((it) => (it.open = true)));
    const spare = () => document.documentElement.clientWidth - document.documentElement.scrollWidth;
    equal(await tab.ask(spare), 0, `${name} scrolls sideways`);
    const broken = () => [...document.querySelectorAll('a[href^="#"]')].filter((it) => !document.getElementById(it.getAttribute("href").slice(1))).length;
    equal(await tab.ask(broken), 0, `${name} has broken links`);
    equal(tab.requests.length, 1, `${name} asks for ${tab.requests}`);
  }
}

await withTab(async (tab) => {
  for (const check of [
    keysAndClicksStep,
    lemmasOpenAndReturn,
    assumedEquationsAreSteppedThrough,
    statesShowWhatTheyAreRelatedTo,
    anExplanationGoesStageByStage,
    everythingIsThereWithoutTheScriptAndOnPaper,
    textIsLegibleInLightAndDark,
    theIndexLeadsToPagesWhoseTextIsText,
    everyPageFitsAPhoneAndStandsAlone,
  ]) {
    console.log(check.name);
    await check(tab);
    deepEqual(tab.errors, []);
  }
});
console.log("all passed");
