// Drags the map of a made-up town in circles, and prints how steadily the page's frames came.

import { town } from "../dist/page/town.js";
import { drop, settled, site } from "../tests/support.js";

const FRAMES = 300;
/** In blocks: the opening town, one with as many vertices as bremen, and one with as many as ny. */
const WIDTHS = [78, 296, 755];

const { url, browser, close } = await site({ webgpu: false });
console.log("| Network | Frames a second | Slowest frame, ms | Slowest in 100, ms | New pictures a second |");
console.log("| --- | --- | --- | --- | --- |");
for (const width of WIDTHS) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 820 } });
  await page.goto(url);
  await settled(page);
  const { roads, places } = town(width);
  await drop(page, { "town.csv": roads, "places.csv": places });
  await page.mouse.click(800, 550);
  await settled(page);
  await page.mouse.down();
  const { gaps, pictures } = await page.evaluate(async (frames) => {
    const [map, gaps] = [document.querySelector("#map"), []];
    let pictures = 0;
    new MutationObserver(() => pictures++).observe(map.firstElementChild, { attributeFilter: ["width"] });
    for (let frame = 0, last = await new Promise(requestAnimationFrame); frame < frames; frame++) {
      const [clientX, clientY] = [800 + 200 * Math.sin(frame / 20), 400 + 150 * Math.cos(frame / 20)];
      map.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, clientX, clientY }));
      const now = await new Promise(requestAnimationFrame);
      gaps.push(now - last);
      last = now;
    }
    return { gaps: gaps.sort((a, b) => b - a), pictures };
  }, FRAMES);
  const seconds = gaps.reduce((sum, gap) => sum + gap) / 1000;
  const figures = [FRAMES / seconds, gaps[0], gaps[FRAMES / 100], pictures / seconds].map((it) => it.toFixed(0));
  console.log(`| ${(await page.textContent("#about")).split(" · ")[1]} | ${figures.join(" | ")} |`);
  await page.close();
}
await close();
