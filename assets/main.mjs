// What Dash's clientside callbacks and the grids can call.

import "./actions.mjs";
import { go, rebuild, showQuery, showTitle } from "./address.mjs";
import "./connection.mjs";
import { heard } from "./focus.mjs";
import { activity } from "./jobs.mjs";
import "./navigation.mjs";
import { dismissError, notify } from "./notices.mjs";
import { cellText } from "./numerals.mjs";
import "./picker.mjs";
import "./start.mjs";
import "./theme.mjs";
import "./ticks.mjs";
import "./uploads.mjs";

const notice = (given) => void (given && notify(given.text, given.level));

// Each page's own functions join these under its name. See loading.mjs.
Object.assign((window.dash_clientside ??= {}), {
  gapminer: {
    address: showQuery,
    arrive: (pathname) => (dismissError(), showTitle(pathname)),
    focus: heard,
    go,
    notice,
    outdated: (since) => void (since && rebuild()),
    activity,
  },
});
window.dashAgGridFunctions = { cellText };
