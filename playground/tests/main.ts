// All the tests are in one process, so that they share a browser.

import "./loading.ts";
import "./examples.ts";
import "./editing.ts";
import "./views.ts";
import "./verifying.ts";
import "./stopping.ts";
import "./links.ts";
import "./text.ts";
