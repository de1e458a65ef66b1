--- Runs each case of cases.lua and records.lua in a Neovim of its own. editors/test starts this.

local here = vim.fs.dirname(arg[0])
local Editor = dofile(here .. "/editor.lua")
local failures = 0

local only = vim.regex("\\v" .. (vim.env.ONLY or ""))
local cases = vim.tbl_filter(function(case)
  return only:match_str(case.name) ~= nil
end, vim.list_extend(dofile(here .. "/cases.lua"), dofile(here .. "/records.lua")))

for _, case in ipairs(cases) do
  local editor = Editor.start(case.file or "pairs.sag", case)
  local passed, why = xpcall(function()
    case.run(editor)
    local last_error = editor:get("vim.v.errmsg")
    assert(last_error == "", last_error)
  end, debug.traceback)
  if not passed then
    failures = failures + 1
    -- The editor itself may be what failed.
    local _, screen = pcall(editor.get, editor, Editor.SCREEN .. " .. vim.inspect(_G.notices)")
    vim.fn.mkdir(vim.env.FAILURES, "p")
    local path = ("%s/%s-nvim-%s.txt"):format(vim.env.FAILURES, vim.env.ROUND, (case.name:gsub("%W+", "-")))
    vim.fn.writefile(vim.split(screen, "\n"), path)
  end
  editor:stop()
  io.stdout:write(passed and "ok      " or "FAILED  ", case.name, "\n", why and why .. "\n" or "")
end

os.exit(failures == 0 and 0 or 1)
