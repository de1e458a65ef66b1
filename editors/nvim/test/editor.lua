--- Drives a second Neovim as a user would, over RPC, in a copy of editors/fixture.

local root = vim.fs.normalize(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)) .. "/../../..")
local PATIENCE = 1000 * tonumber(vim.env.PATIENCE or 30)

local Editor = {}
Editor.__index = Editor

--- `options.init` is the user's configuration, and `options.path` the PATH.
function Editor.start(file, options)
  options = options or {}
  local home = vim.fn.tempname()
  local folder = home .. "/my dätä"
  local packages = home .. "/nvim/site/pack/sag/start"
  vim.fn.mkdir(packages, "p")
  assert(vim.uv.fs_symlink(root .. "/nvim", packages .. "/sag"))
  assert(vim.system({ "cp", "-R", root .. "/fixture", folder }):wait().code == 0)
  vim.fn.writefile({
    "_G.notices = {}",
    "vim.notify = function(message) table.insert(_G.notices, message) end",
    "vim.lsp.config('sag', { settings = { sag = { timeout = 600 } } })",
    -- A redraw while a request is out is what leaves stale things on a real screen.
    "vim.api.nvim_create_autocmd('LspRequest', { command = 'redraw' })",
    options.init or "",
  }, home .. "/nvim/init.lua")

  local env = { PATH = options.path or vim.fs.dirname(vim.env.SAG) }
  for _, kind in ipairs({ "CONFIG", "DATA", "STATE", "CACHE" }) do
    env["XDG_" .. kind .. "_HOME"] = home
  end
  local command = { vim.v.progpath, "--embed", "--headless", "-n", "-i", "NONE", file }
  local channel = vim.fn.jobstart(command, { rpc = true, cwd = folder, env = env })
  local editor = setmetatable({ channel = channel, folder = folder }, Editor)
  editor:wait("start", "vim.v.vim_did_enter == 1")
  return editor
end

function Editor:stop()
  vim.fn.jobstop(self.channel)
  vim.fn.jobwait({ self.channel }, PATIENCE)
end

function Editor:lua(code)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, {})
end

function Editor:get(expression)
  return self:lua("return " .. expression)
end

function Editor:command(command)
  vim.rpcrequest(self.channel, "nvim_command", command)
end

function Editor:type(keys)
  self:lua(("vim.api.nvim_feedkeys(vim.keycode(%q), 'tx', false)"):format(keys))
end

function Editor:write(name, lines)
  vim.fn.writefile(lines, self.folder .. "/" .. name)
end

function Editor:read(name)
  return vim.fn.readfile(self.folder .. "/" .. name)
end

--- Waits until an expression's value is true, or matches a pattern, and returns it.
function Editor:wait(what, expression, pattern)
  local value
  local done = vim.wait(PATIENCE, function()
    value = self:get(expression)
    return pattern and value:find(pattern) ~= nil or value == true
  end, 50)
  assert(done, ("%s: wanted %s, last saw %s"):format(what, pattern or expression, vim.inspect(value)))
  return value
end

--- An expression for the text that Neovim draws, virtual text included.
Editor.SCREEN = [[(function()
  vim.cmd.redraw()
  local cells = {}
  for row = 1, vim.o.lines do
    for column = 1, vim.o.columns do
      table.insert(cells, vim.fn.screenstring(row, column))
    end
    table.insert(cells, "\n")
  end
  return (table.concat(cells):gsub(" +\n", "\n"))
end)()]]

function Editor:wait_for_screen(pattern)
  return self:wait("screen", Editor.SCREEN, pattern)
end

function Editor:wait_for_preview(pattern)
  return self:wait("preview", [[table.concat(vim.fn.getbufline(vim.fn.bufnr("(induced)"), 1, "$"), "\n")]], pattern)
end

function Editor:wait_for_notice(pattern)
  return self:wait("notice", [[table.concat(_G.notices, "\n")]], pattern)
end

function Editor:wait_for_text(pattern)
  return self:wait("text", [[table.concat(vim.fn.getline(1, "$"), "\n")]], pattern)
end

--- Runs the first lens of the block under the cursor whose title matches.
function Editor:pick_lens(pattern)
  self:lua(([[vim.ui.select = function(items, options, choose)
    choose(assert(vim.iter(items):find(function(item) return options.format_item(item):find(%q) end)))
  end]]):format(pattern))
  self:command("Sag lens")
end

return Editor
