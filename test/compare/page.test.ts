import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "ava";
import { compareIn, folderWith } from "./support.ts";

const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap(name =>
  process.env.PATH.split(delimiter).map(folder => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
const MARKUP = "</script><!--<img src=x onerror=document.title=1>&amp;.smt2";

const inBrowser = executablePath ? test : test.skip;
const title = "the report draws, sorts and filters in Chromium, offline, with names as text";

inBrowser(executablePath ? title : `${title} (no chromium on PATH; install it or set CHROMIUM)`, async t => {
  const folder = folderWith(t, {
    "results.jsonl": readFileSync("fixtures/compare/results-v1.jsonl", "utf8").replaceAll("disputed.smt2", MARKUP),
  });
  t.is(compareIn(folder, "--merge", ".").status, 3);
  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  t.teardown(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 1400 }, offline: true });
  page.setDefaultTimeout(120_000);
  const [requests, errors] = [[], []];
  page.on("request", request => requests.push(request.url()));
  page.on("pageerror", error => errors.push(error.message));
  page.on("console", message => message.type() === "error" && errors.push(message.text()));
  const url = pathToFileURL(join(folder, "report.html")).href;
  await page.goto(url);

  const texts = selector => page.locator(selector).allTextContents();
  const names = () => texts("#tasks tbody td:first-child");
  t.deepEqual(await texts("#disagreements strong"), [MARKUP, "mislabelled.smt2"]);
  t.is(await page.locator("img").count(), 0);
  t.is(await page.locator("#cactus circle").count(), 4);
  t.is(await page.locator("#scatter circle").count(), 4);
  t.deepEqual(await names(), [MARKUP, "mislabelled.smt2", "both.smt2", "only-right.smt2", "unfinished.smt2"]);

  await page.locator("#cactus circle").first().hover({ force: true });
  t.regex(await page.locator("#cactus [aria-label=tip] text").textContent(), /left: 0.2 s.*mislabelled/s);

  const right = page.getByRole("button", { name: "right" });
  await right.click();
  t.deepEqual((await names()).slice(0, 2), ["only-right.smt2", "both.smt2"]);
  await right.click();
  t.is((await names()).at(-1), "only-right.smt2");
  await page.fill("#filter", "BOTH");
  t.deepEqual(await names(), ["both.smt2"]);
  await page.fill("#filter", "");
  await page.selectOption("#kind", "solved only by right");
  t.deepEqual(await names(), ["only-right.smt2"]);
  await page.selectOption("#track", "LRA");
  t.deepEqual(await texts("#scores tbody td:nth-child(2)"), ["1", "1"]);
  t.is(await page.locator("#scatter circle").count(), 2);

  t.deepEqual(requests, [url]);
  t.deepEqual(errors, []);
});
