// The live view in headless Chromium. GCS names the binary, and SHOTS a folder for screenshots.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const gcs = resolve(process.env.GCS ?? join(import.meta.dirname, "../../target/debug/gcs"));
const folder = mkdtempSync(join(tmpdir(), "gcs-view-"));
const file = join(folder, "model.gcs");
const linkage = `# <img src=x onerror="document.title='injected'"></script>
param crank = 1 in [0.5, 1.5]
point O = (0, 0); point Q = (4, 0)
point A near (0, 1); point B near (3, 3)
bar O--A = crank; bar A--B = 3.5; bar B--Q = 3
`;
writeFileSync(file, linkage);
const server = spawn(gcs, ["view", file]);
const address = String((await once(server.stdout, "data"))[0]).match(/http\S+/)?.[0] ?? "";
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1100, height: 640 } });
page.on("pageerror", (error) => assert.fail(error));
after(async () => {
  server.kill();
  await browser.close();
  rmSync(folder, { recursive: true });
});

const shot = (name) => process.env.SHOTS && page.screenshot({ path: join(process.env.SHOTS, `${name}.png`) });
const place = (name) => page.$eval(`circle[data-name="${name}"]`, (dot) => ["cx", "cy"].map((key) => Number(dot.getAttribute(key))));
const gap = async (a, b) => {
  const [p, q] = [await place(a), await place(b)];
  return Math.hypot(p[0] - q[0], p[1] - q[1]);
};
const length = async (a, b) => (4 * (await gap(a, b))) / (await gap("O", "Q"));
const eventually = async (holds) => {
  for (let tries = 0; !(await holds().catch(() => false)); tries++) {
    assert.ok(tries < 200, `never true: ${holds}`);
    await page.waitForTimeout(50);
  }
};
// As editors do it.
const save = (text) => {
  writeFileSync(`${file}~`, text);
  renameSync(`${file}~`, file);
};

test("a slider changes a length, and comments stay text", async () => {
  await page.goto(address);
  await page.locator("input[name=crank]").fill("1.4");
  await eventually(async () => Math.abs((await length("O", "A")) - 1.4) < 1e-6);
  await page.getByText("param crank = 1.4").waitFor();
  assert.match(await page.locator("#source li").first().innerText(), /<img src=x/);
  assert.doesNotMatch(await page.title(), /injected/);
});

test("a dragged point keeps its constraints", async () => {
  const [box, [x, y], origin] = [await page.locator("#picture").boundingBox(), await place("A"), await place("O")];
  await page.mouse.move(box.x + x, box.y + y);
  await page.mouse.down();
  await page.mouse.move(box.x + origin[0] - 60, box.y + origin[1], { steps: 8 });
  await page.mouse.up();
  await eventually(async () => Math.abs((await place("A"))[1] - origin[1]) < 5);
  assert.ok(Math.abs((await length("O", "A")) - 1.4) < 1e-6 && Math.abs((await length("A", "B")) - 3.5) < 1e-6);
  await shot("drag");
});

test("saving the file redraws, and an error or a conflict marks its lines", async () => {
  save(linkage.replace("3.5", "3.8"));
  await eventually(async () => Math.abs((await length("A", "B")) - 3.8) < 1e-6);
  save(`${linkage}bar A--Z = 1\n`);
  assert.equal(await page.locator("#source li.error").innerText(), "bar A--Z = 1");
  await shot("error");
  save(`${linkage}far: bar A--Q = 9\n`);
  await page.getByText("`far` says 9").waitFor();
  assert.ok(await page.locator("#picture path.guilty").count());
  await shot("conflict");
});

test("other hosts and origins are refused, and no file is served", async () => {
  const status = async (path, headers) => (await once(request(address + path, { headers }).end(), "response"))[0].resume().statusCode;
  assert.equal(await status("state", {}), 200);
  assert.equal(await status("state", { host: "other.invalid" }), 403);
  assert.equal(await status("state", { origin: "http://other.invalid" }), 403);
  assert.equal(await status("model.gcs", {}), 404);
});

test("a written page browses, plays and orbits with no server", async () => {
  const open = async (name) => {
    execFileSync(gcs, ["solve", join(import.meta.dirname, `../../examples/${name}.gcs`), "-o", join(folder, "page.html")], { stdio: "ignore" });
    await page.goto(pathToFileURL(join(folder, "page.html")).href);
  };
  const changes = async (action) => {
    const before = await page.locator("#picture").innerHTML();
    await action();
    await eventually(async () => (await page.locator("#picture").innerHTML()) !== before);
  };
  await open("jansen_all");
  assert.equal(await page.locator("#gallery button").count(), 24);
  await changes(() => page.locator("#gallery button").nth(3).click());
  await changes(() => page.locator("#scrub").fill("30"));
  await changes(() => page.locator("#play").click());
  await shot("gallery");
  await open("tripod");
  await changes(async () => {
    await page.mouse.move(60, 100);
    await page.mouse.down();
    await page.mouse.move(120, 90);
    await page.mouse.up();
  });
  await shot("orbit");
});
