// What Dash's clientside callbacks and the grids can call.

import "./actions.mjs";
import { go, rebuild, showQuery, showTitle } from "./address.mjs";
import "./connection.mjs";
import { editDone, reloadRows } from "./data/page.mjs";
import * as discover from "./discover/page.mjs";
import { delegate } from "./dom.mjs";
import { heard } from "./focus.mjs";
import { activity } from "./jobs.mjs";
import * as levels from "./levels/page.mjs";
import { notify } from "./notices.mjs";
import { cellText, estimate } from "./numerals.mjs";
import * as navigate from "./navigate/page.mjs";
import * as projection from "./projection/page.mjs";
import * as subspaces from "./subspaces/page.mjs";
import "./theme.mjs";
import "./ticks.mjs";
import "./uploads.mjs";

const notice = (given) => void (given && notify(given.text, given.level));

window.dash_clientside = Object.assign(window.dash_clientside ?? {}, {
  gapminer: {
    address: showQuery,
    arrive: showTitle,
    editDone,
    focus: heard,
    go,
    notice,
    outdated: (since) => void (since && rebuild()),
    activity,
    reloadRows,
  },
  discover: { ...discover },
  levels: { ...levels },
  navigate: { ...navigate },
  projection: { ...projection },
  subspaces: { ...subspaces },
});
window.dashAgGridFunctions = { cellText, estimateText: estimate };

const closePopups = (keep) => {
  for (const popup of document.querySelectorAll(".popup[open]")) {
    if (!popup.contains(keep)) popup.open = false;
  }
};
delegate("pointerdown", "body", (_, event) => closePopups(event.target));
delegate("keydown", "body", (_, event) => event.key === "Escape" && closePopups(null));
