// Every test, in one process so that most can share a VS Code. editors/test starts this.

import "./editing.test.mjs";
import "./data.test.mjs";
import "./records.test.mjs";
import "./views.test.mjs";
import "./server.test.mjs";
