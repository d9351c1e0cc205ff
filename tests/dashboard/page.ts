import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchBrowser } from "../services/support/browser.ts";

export const PATIENT = { timeout: 60_000 };

let browser: Browser;
export let page: Page;
/** Console messages, page errors, dialogs, and requests for anything but the page and its data. */
let problems: string[] = [];

/** Gives a file's tests a browser, and fails each whose page had a problem. */
export function useBrowser() {
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());
  afterEach(async () => {
    await page.close();
    const found = problems;
    problems = [];
    expect(found).toEqual([]);
  });
}

export function forgive(text: string) {
  problems = problems.filter((problem) => !problem.includes(text));
}

/** A narrow screen is a phone's, and takes taps. */
export async function open(url: string, width = 1440) {
  await page?.close();
  const isPhone = width < 800;
  page = await browser.newPage({ viewport: { width, height: isPhone ? 740 : 1000 }, hasTouch: isPhone });
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  const own = ["", "data.json", "moment.json", "period.json", "overlay.json"].map(
    (path) => url.split("#")[0] + path,
  );
  await page.route("**/*", (route) => {
    if (own.includes(route.request().url().split(/[?#]/)[0])) return route.continue();
    problems.push(`request for ${route.request().url()}`);
    return route.abort();
  });
  await page.goto(url);
  await page.locator(".plot > *, #empty:not([hidden]), #routes:not([hidden])").first().waitFor();
}

export const textOf = async (selector: string) =>
  (await page.locator(selector).innerText()).replace(/\s+/g, " ");
export const callsigns = () => page.locator("#aircraft tbody td:first-child").allInnerTexts();
export const press = (name: string | RegExp) =>
  page.getByRole("button", { name, exact: true }).first().click();

export const showsTime = (time: string) => expect.poll(() => textOf("#data-time"), PATIENT).toContain(time);

export async function search(text: string) {
  await page.getByLabel("Search the map").fill(text);
  await page.keyboard.press("Enter");
}

/** How many of the map's pixels have a colour, and where their middle is on the screen. */
export function painted(colour: string, layer = "sky") {
  return page.locator(`#map .${layer}`).evaluate((canvas: HTMLCanvasElement, hex) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data, width } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const wanted = Number.parseInt(hex.slice(1), 16);
    let [pixels, x, y] = [0, 0, 0];
    for (let at = 0; at < data.length; at += 4) {
      if ((data[at] << 16) + (data[at + 1] << 8) + data[at + 2] !== wanted || data[at + 3] < 255) continue;
      [pixels, x, y] = [pixels + 1, x + ((at / 4) % width), y + Math.floor(at / 4 / width)];
    }
    const { left, top } = canvas.getBoundingClientRect();
    return { pixels, x: left + x / pixels, y: top + y / pixels };
  }, colour);
}
export const shows = async (colour: string) => (await painted(colour)).pixels > 10;
