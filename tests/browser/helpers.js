import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));

const types = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** Serves a folder, and `extra` files by name, under a sub-path on the loopback address. */
export async function serve(folder, { extra = {}, headers = {} } = {}) {
  const prefix = "/some/where/";
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const name = pathname.slice(prefix.length) || "index.html";
    const path = join(root, folder, name);
    if (!pathname.startsWith(prefix) || !(extra[name] || existsSync(path))) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": types[extname(name)] ?? "text/plain", ...headers });
    response.end(extra[name] ?? readFileSync(path));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  server.unref();
  return `http://127.0.0.1:${server.address().port}${prefix}`;
}

/** The browser that CHROMIUM names, or else the one on the path. */
export function launch() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
  );
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? candidates.find(existsSync),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

/** The playground in a fresh profile, with what it does wrong collected in `faults`. */
export class Playground {
  faults = [];

  static async open(browser, url, options = {}) {
    const playground = new Playground();
    const context = await browser.newContext({
      viewport: { width: 1440, height: 900 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    context.setDefaultTimeout(60_000);
    const origin = new URL(url).origin;
    await context.route(
      (address) => address.origin !== origin,
      (route) => {
        playground.faults.push(`a request to ${route.request().url()}`);
        return route.abort();
      },
    );
    const page = (playground.page = await context.newPage());
    page.on("pageerror", (error) => playground.faults.push(error.stack));
    page.on("console", (message) => message.type() === "error" && playground.faults.push(message.text()));
    await page.goto(url);
    await playground.settled();
    return playground;
  }

  close() {
    return this.page.context().close();
  }

  async settled(state = "done") {
    await this.page.locator(`.status[data-state=${state}]`).waitFor();
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async tab(name) {
    await this.page.getByRole("tab", { name, exact: true }).click();
  }

  async popover(name, within = "body") {
    await this.page.locator(`${within} summary`, { hasText: name }).first().click();
  }

  async pick(file) {
    await this.page.getByLabel("Example or draft").selectOption(`example:${file}`);
    await this.settled();
  }

  async write(text, label = "Program") {
    await this.page.getByRole("textbox", { name: label, exact: true }).focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  /** For long texts, since Chromium takes quadratic time to insert lines as typing. */
  async paste(text) {
    await this.page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await this.page.getByRole("textbox", { name: "Program", exact: true }).focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.press("ControlOrMeta+v");
  }

  async analyse(source) {
    await this.write(source);
    await this.settled();
  }

  /** Waits until an element's text has `text` in it. */
  async sees(selector, text) {
    await this.page.locator(selector, { hasText: text }).first().waitFor();
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  /** Without the values that are drawn into it. */
  source() {
    return this.page
      .locator(".program .cm-line")
      .evaluateAll((lines) =>
        lines
          .map((line) =>
            [...line.childNodes].map((node) => (node.matches?.(".value-column") ? "" : node.textContent)).join(""),
          )
          .join("\n"),
      );
  }
}
