// The image of the row or trial that is pointed at, if it has one.

import { clamp, html } from "../dom.mjs";
import { state } from "./state.mjs";

const SIDE = 112;
const card = html("img", { class: "pointed-picture", alt: "", width: SIDE, height: SIDE });

/** Above the pointer, since Plotly's own label lies beside it. */
export function showPicture(id, { clientX, clientY } = {}) {
  if (![state.plotData, state.selection].some((part) => part?.pictured.includes(id)))
    return card.remove();
  card.src = document.querySelector(".frame").dataset.images + id;
  card.style.left = `${clamp(clientX - SIDE / 2, 0, innerWidth - SIDE)}px`;
  card.style.top = `${clientY > SIDE + 40 ? clientY - SIDE - 36 : clientY + 36}px`;
  document.querySelector("main").append(card);
}
