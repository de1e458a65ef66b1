--- Runs each case of cases.lua in a Neovim of its own. editors/test starts this.

local here = vim.fs.dirname(arg[0])
local Editor = dofile(here .. "/editor.lua")
local failures = 0

for _, case in ipairs(dofile(here .. "/cases.lua")) do
  local editor = Editor.start(case.file or "pairs.sag", case)
  local passed, why = xpcall(function()
    case.run(editor)
    local last_error = editor:get("vim.v.errmsg")
    assert(last_error == "", last_error)
  end, debug.traceback)
  if not passed then
    failures = failures + 1
    why = why .. "\nnotices: " .. vim.inspect(editor:get("_G.notices"))
  end
  editor:stop()
  io.stdout:write(passed and "ok      " or "FAILED  ", case.name, "\n", why and why .. "\n" or "")
end

os.exit(failures == 0 and 0 or 1)
