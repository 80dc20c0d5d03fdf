// A button acts on the rows that are ticked on the screen. dash-ag-grid reports a tick late, and
// not at all just after its rows were replaced, so the grid is asked before a click is handled.

import { setProps } from "./dom.mjs";

function reportTicks({ target }) {
  const grid = target.closest?.("button") && target.closest(".panel")?.querySelector(".grid");
  if (!grid?.querySelector(".ag-row")) return;
  setProps(grid.id, { selectedRows: window.dash_ag_grid.getApi(grid.id).getSelectedRows() });
}

document.addEventListener("click", reportTicks, { capture: true });
