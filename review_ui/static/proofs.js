// Previews that follow what is being typed.

import { element } from "./elements.js";
import { explain } from "./server.js";

const PAUSE_MS = 350;

/** A function to call on every change. Once typing pauses it asks, and shows only the latest reply. */
export function following(request, show, trouble) {
  let timer, latest = 0;
  return () => {
    const own = ++latest;
    clearTimeout(timer);
    timer = setTimeout(async () => {
      try {
        const reply = await request();
        if (own !== latest) return;
        trouble.hidden = true;
        await show(reply);
      } catch (error) {
        if (own === latest) explain(trouble, error, { scroll: false });
      }
    }, own === 1 ? 0 : PAUSE_MS);
  };
}

/** Fills `box` with the pages that `request` returns. */
export function proofIn(box, request) {
  const trouble = element("p", { class: "notice error", role: "alert", hidden: true });
  const pages = element("div", { class: "pages" });
  box.append(trouble, pages);
  return following(request, async (reply) => pages.replaceChildren(...(await Promise.all(reply.pages.map(drawn)))), trouble);
}

async function drawn(base64, index) {
  const picture = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
  const canvas = element("canvas", { width: picture.width, height: picture.height, role: "img", "aria-label": `Page ${index + 1} of the preview` });
  canvas.getContext("2d").drawImage(picture, 0, 0);
  return canvas;
}
