import { button, element } from "../dom.ts";

/** A wide picture shrinks to fit, but only this far, since its letters must stay legible. */
const SMALLEST_SCALE = 0.6;
/** Laying out a longer SVG would freeze the page for many seconds. */
const LONGEST = 1_500_000;

/** Shows a picture from `render`, which has escaped all text in it. It first scrolls to the `anchor`. */
export function picture(svg: string, label: string, anchor: "left" | "middle"): HTMLElement {
  if (svg.length > LONGEST) {
    return element("p", { class: "notice" }, "This picture is too large to show here, but it can be downloaded.");
  }
  const image = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const width = Number(image.getAttribute("width"));
  const canvas = element("div", { class: "canvas fitted", tabindex: "0", role: "group", "aria-label": label }, image);
  canvas.style.setProperty("--narrowest", `${width * SMALLEST_SCALE}px`);

  const scroll = () => {
    if (anchor === "middle") canvas.scrollLeft = (canvas.scrollWidth - canvas.clientWidth) / 2;
  };
  const zoom = button("Full size", () => {
    zoom.textContent = canvas.classList.toggle("fitted") ? "Full size" : "Shrink";
    scroll();
  });
  new ResizeObserver(() => (zoom.hidden = width <= canvas.clientWidth)).observe(canvas);
  requestAnimationFrame(scroll);
  return element("div", { class: "figure" }, canvas, zoom);
}
