// dash-ag-grid reports a tick late, and when new rows come it puts back the ticks that it last
// reported. A tick made in between would be lost, and a button would then miss its row.

import { delegate, setProps } from "./dom.mjs";

function report({ id }) {
  setProps(id, { selectedRows: window.dash_ag_grid.getApi(id).getSelectedRows() });
}

delegate("click", ".grid", (grid, { target }) => target.type === "checkbox" && report(grid));
delegate("keydown", ".grid", (grid, { key }) => key === " " && report(grid));
